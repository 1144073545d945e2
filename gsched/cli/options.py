"""Options that several commands share."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from gsched.core.errors import InputError
from gsched.core.system.files import require_writable
from gsched.formats.decoding.hints import OPTIONS, Hints, flags

Command = Callable[..., Any]

FILE = click.Path(path_type=Path)

instance = click.argument("instance", nargs=-1, required=True)
seed = click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="Random seed.  [default: 0]")
jobs = click.option("--jobs", "-j", type=click.IntRange(1), metavar="N", help="Cores to use.  [default: all]")
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
now = click.option(
    "--now", metavar="TIME", help="Plan again from this number or date, or from now or today: what is done stays."
)
freeze = click.option(
    "--freeze", metavar="TIME", help="Keep what --start begins before then, or within a length like 1d."
)
instance_output = click.option(
    "--output", "-o", type=FILE, metavar="FILE", help="Write .yaml, .json or .xlsx.  [default: print YAML]"
)


def reads_instance(command: Command) -> Command:
    """Adds the hints on reading the argument INSTANCE, and hands the command that instance as `loaded`."""

    @functools.wraps(command)
    def wrapper(instance: tuple[str, ...], hints: Hints, given: Any, **options: Any) -> Any:
        from gsched import catalog

        return command(loaded=catalog.load(instance, hints), **options)

    return takes_hints(wrapper)


def takes_hints(command: Command) -> Command:
    """Adds the flags on reading an instance, and hands them to the command as `hints`, and as `given` before that."""

    @functools.wraps(command)
    def wrapper(reading: Path | None, **options: Any) -> Any:
        given = {name: None if (value := options.pop(name)) == () else value for name in OPTIONS}
        hints = Hints.parse(given, lambda name: flags(name)[0])
        if reading:
            from gsched.formats.documents.readings import with_reading

            hints = Hints.parse(given := with_reading(given, reading))
        return command(hints=hints, given=given, **options)

    click.option("--reading", type=FILE, metavar="FILE", help="Read with the flags that `inspect --save` kept.")(
        wrapper
    )
    for name, option in reversed(OPTIONS.items()):
        kind: dict[str, Any] = {"multiple": option.repeats} if option.metavar else {"is_flag": True, "default": None}
        click.option(*flags(name), name, metavar=option.metavar, help=option.help, **kind)(wrapper)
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
        if path and path.suffix.lower() not in suffixes:
            raise InputError(f"cannot tell the file type; end the name with {' or '.join(suffixes)}", str(path))
    require_writable(*(path for path, _ in outputs if path))
