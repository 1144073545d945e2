"""Options that several commands share."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from gsched.core.errors import InputError
from gsched.core.files import require_suffix, require_writable

Command = Callable[..., Any]

FILE = click.Path(path_type=Path)
PLOT_SUFFIXES = (".png", ".svg", ".pdf")

seed = click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="Random seed.  [default: 0]")
jobs = click.option("--jobs", "-j", type=click.IntRange(1), metavar="N", help="Cores to use.  [default: all]")
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
instance_output = click.option(
    "--output", "-o", type=FILE, metavar="FILE", help="Write .yaml or .json.  [default: print YAML]"
)

_READING = [
    click.option("--problem", metavar="KIND", help="tasks, jobshop, flowshop or routing, where the file leaves doubt."),
    click.option("--format", metavar="NAME", help="The file's format, where its content leaves doubt."),
    click.option(
        "--machines",
        "--executors",
        type=int,
        metavar="N",
        help="Identical machines or executors, if the file names none.",
    ),
    click.option("--speeds", metavar="A,B,...", help="Or one machine for each of these relative speeds."),
    click.option("--rounding", type=click.Choice(["nint", "floor", "ceil"]), help="Of Euclidean distances."),
    click.option(
        "--return/--no-return", "return_to_depot", default=None, help="Count the trip back to the depot, or not."
    ),
]


def reads_instance(command: Command) -> Command:
    """Adds the hints on reading the argument INSTANCE, and hands the command that instance as `loaded`."""

    @functools.wraps(command)
    def wrapper(instance: str, **options: Any) -> Any:
        from gsched import catalog
        from gsched.formats import Hints
        from gsched.formats.decoding.numbers import to_number

        hints = {name: options.pop(name) for name in Hints.__dataclass_fields__}
        try:
            hints["speeds"] = hints["speeds"] and [to_number(speed.strip()) for speed in hints["speeds"].split(",")]
        except ValueError as error:
            raise InputError(str(error), "--speeds") from None
        return command(loaded=catalog.load(instance, Hints(**hints)), **options)

    for option in reversed(_READING):
        option(wrapper)
    return wrapper


def key_values(pairs: tuple[str, ...]) -> dict[str, str]:
    values = {}
    for pair in pairs:
        key, equals, value = pair.partition("=")
        if not equals:
            raise InputError(f"'{pair}' is not KEY=VALUE; write for example -p alpha=0.3")
        values[key.strip().replace("-", "_")] = value.strip()
    return values


def require_outputs(*outputs: tuple[Path | None, tuple[str, ...]]) -> None:
    """Checks the paths that were given, each with its possible suffixes, once the inputs are read."""
    for path, suffixes in outputs:
        if path:
            require_suffix(path, suffixes)
    require_writable(*(path for path, _ in outputs if path))
