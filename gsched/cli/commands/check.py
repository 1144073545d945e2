"""gsched check"""

import json
from pathlib import Path
from typing import TYPE_CHECKING

import click

from gsched.cli import options
from gsched.cli.console import say
from gsched.core.errors import counted

if TYPE_CHECKING:
    from gsched.catalog import LoadedInstance


@click.command("check")
@click.argument("instance")
@click.argument("schedule", type=options.FILE)
@click.option("--start", type=options.FILE, metavar="OLD", help="The plan that SCHEDULE takes over from.")
@options.now
@options.as_json
@options.reads_instance
def command(loaded: "LoadedInstance", schedule: Path, start: Path | None, now: str | None, as_json: bool) -> None:
    """Check a schedule, and list every violation.

    SCHEDULE is CSV, .xlsx or JSON, as `solve --output` writes it. The exit status is 1 if it is not valid.
    """
    from gsched.cli.summary import print_valid
    from gsched.formats.decoding.moments import to_now
    from gsched.formats.schedules.reading import read_schedule
    from gsched.problems import check

    instance = loaded.instance
    old = read_schedule(start, instance, loaded.date_order) if start else None
    rows = read_schedule(schedule, instance, loaded.date_order)
    verdict = check(instance, rows, old, to_now(now, instance, loaded.date_order))
    if as_json:
        print(json.dumps(verdict.to_dict()))
    elif verdict:
        print_valid(instance, rows, verdict)
    else:
        say(f"invalid schedule: {counted(len(verdict.violations), 'violation')}")
        say(*(f"- {violation}" for violation in verdict.violations))
    if not verdict:
        raise SystemExit(1)
