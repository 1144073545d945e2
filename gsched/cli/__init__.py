"""The command line. Commands import what they need when they run, which keeps `--help` quick."""

import gc
import os
import sys
from typing import Any

import click

from gsched.cli.commands import catalog, checking, comparing, experiments, solving, writing
from gsched.cli.console import INTERRUPTED, complain, described, show_notices
from gsched.core.errors import GschedError
from gsched.core.system.files import guarding_inputs

YOUNG_OBJECTS = 200_000  # between collections, which slow the loading of libraries; Python's 700 suits small programs


class Commands(click.Group):
    """Turns every expected fault into one message and its exit status."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with show_notices(), guarding_inputs():
                return super().invoke(ctx)
        except GschedError as error:
            complain(f"error: {error}")
            ctx.exit(error.exit_status)
        except KeyboardInterrupt:
            complain("interrupted")
            ctx.exit(INTERRUPTED)
        except BrokenPipeError:
            raise  # click ends quietly, as a program in a pipe should
        except OSError as error:
            complain(f"error: {described(error)}")
            ctx.exit(1)
        except MemoryError:
            complain("error: out of memory; try a smaller instance, or fewer --jobs")
            ctx.exit(1)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="gsched")
def cli() -> None:
    """Solve scheduling problems, and run experiments on them.

    \b
      gsched solve workshop --plot chart.png
      gsched run tupia
    """


for command in (
    solving.solve_command,
    checking.check_command,
    comparing.compare_command,
    checking.inspect_command,
    writing.template_command,
    solving.pareto_command,
    experiments.run_command,
    experiments.tune_command,
    experiments.report_command,
    writing.generate_command,
    writing.convert_command,
    writing.schema_command,
    solving.algorithms_command,
    catalog.instances_command,
    catalog.fetch_command,
):
    cli.add_command(command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # a name must not crash a terminal that cannot show it
    gc.set_threshold(YOUNG_OBJECTS)
    try:
        cli(prog_name="gsched")
    except SystemExit as leaving:
        import threading

        # A second Ctrl-C leaves the search's thread behind; nobody should wait for it.
        if any(thread.name == "gsched-search" for thread in threading.enumerate()):
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(int(leaving.code or 0))
        raise
    finally:
        gc.freeze()  # spares the last collection, at exit
