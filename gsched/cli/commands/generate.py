"""gsched generate"""

from pathlib import Path
from typing import Any

import click

from gsched.cli import options
from gsched.cli.commands.convert import emit


class Generators(click.Group):
    """A subcommand for each kind of instance, with options from its generator's declaration."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        from gsched.problems import GENERATED

        return list(GENERATED)

    def get_command(self, ctx: click.Context, kind: str) -> click.Command | None:
        from gsched.problems import find_generator

        if kind not in self.list_commands(ctx):
            return None
        generator = find_generator(kind)

        def generate(seed: int, output: Path | None, **given: Any) -> None:
            values = {name: value for name, value in given.items() if value is not None}
            settings = generator.parse(values, lambda path: f"--{path[0]}".replace("_", "-"))
            emit(settings.generate(output.stem if output else f"{kind}-{seed}", seed), output)

        for name, default, allowed, meaning in reversed(list(generator.describe())):
            choices = f" ({allowed})" if allowed and not allowed[0].isdigit() and not allowed.startswith("from") else ""
            text = f"{meaning[0].upper()}{meaning[1:]}{choices}.  [default: {default}]"
            click.option(f"--{name.replace('_', '-')}", metavar="VALUE" if choices else "N", help=text)(generate)
        return click.command(kind, help=generator.__doc__)(options.instance_output(options.seed(generate)))


@click.group("generate", cls=Generators, subcommand_metavar="KIND [OPTIONS]")
def command() -> None:
    """Make a random instance, the same for the same seed."""
