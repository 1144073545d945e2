"""gsched instances"""

from typing import TYPE_CHECKING

import click

from gsched.cli.console import print_rows

if TYPE_CHECKING:
    from gsched.catalog.sets import InstanceSet

MOST_NAMED = 6


@click.command("instances")
@click.argument("wanted", required=False, metavar="[SET]")
def command(wanted: str | None) -> None:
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
