"""Commands for the named instances: instances and fetch."""

from functools import partial
from typing import TYPE_CHECKING

import click

from gsched.cli.console import print_rows, progress_bar

if TYPE_CHECKING:
    from gsched.catalog.sets import InstanceSet


MOST_NAMED = 6


@click.command()
@click.argument("wanted", required=False, metavar="[SET]")
def instances_command(wanted: str | None) -> None:
    """List the instances that have a name.

    With SET, lists that set's instances with their best known values.
    """
    from gsched.catalog.sets import find_set, sets

    if wanted is None:
        rows = [[each.name, each.extent, _state(each), _names(each)] for each in sets().values()]
        print_rows("", ["set", "size", "files", "instances"], rows, [True] * 4)
    else:
        _print_members(find_set(wanted))


def _state(chosen: "InstanceSet") -> str:
    from gsched.catalog.download import local_copy

    if not (here := [bool(local_copy(download)) for download in chosen.downloads]):
        return "built in"
    return "here" if all(here) else f"{sum(here)} of {len(here)} here" if any(here) else "to fetch"


def _names(chosen: "InstanceSet") -> str:
    names = [member.name for member in chosen.members]
    return f"{names[0]} to {names[-1]}" if len(names) > MOST_NAMED else " ".join(names)


def _print_members(chosen: "InstanceSet") -> None:
    from gsched.catalog.best_known import variants

    rows = []
    for member in chosen.members:
        values = {"": variants(member.basis)[member.options]} if member.basis else variants(member.name)
        rows += [
            [member.name, str(best.value), "yes" if best.optimal else "", best.citation, options]
            for options, best in values.items()
        ] or [[member.name, "", "", "", ""]]
    header = ["instance", "best known", "optimal", "source", *(["with"] if any(row[-1] for row in rows) else [])]
    is_text = [heading != "best known" for heading in header]
    print_rows(f"{chosen.name} ({chosen.extent})", header, [row[: len(header)] for row in rows], is_text)


@click.command()
@click.argument("names", nargs=-1, required=True, metavar="SET...")
def fetch_command(names: tuple[str, ...]) -> None:
    """Download public benchmark sets into the cache.

    SET is a set from `gsched instances`, or `all`. Each file is checked against its SHA-256.
    """
    from gsched.catalog.download import fetch, local_copy
    from gsched.catalog.sets import find_set, sets

    everything = "all" in map(str.casefold, names)
    wanted = [each for each in sets().values() if each.downloads] if everything else list(map(find_set, names))
    with progress_bar() as advance:
        faults = fetch((download for each in wanted for download in each.downloads), partial(advance, "downloading"))
    for each in wanted:
        files = {download.file: download for download in each.downloads}
        ready = [download for file, download in files.items() if file not in faults]
        state = f"{len(ready):,} of {len(files):,} files ready" if files else "built in"
        print(f"{each.name} ({each.extent}): {state}" + (f", such as {local_copy(ready[0])}" if ready else ""))
    for fault in faults.values():
        raise fault
