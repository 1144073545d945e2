"""gsched instances"""

import click

from gsched.cli.console import print_rows
from gsched.core.errors import InputError, suggestion


@click.command("instances")
@click.argument("wanted", required=False, metavar="[SET]")
def command(wanted: str | None) -> None:
    """List the instances that have a name.

    With SET, lists that set's instances with their best known values.
    """
    from gsched.catalog import Listing, listings
    from gsched.catalog.best_known import table
    from gsched.catalog.download import Download, local_copy

    def state(members: list[Listing]) -> str:
        files = [member.origin for member in members if isinstance(member.origin, Download)]
        return "built in" if not files else "here" if all(map(local_copy, files)) else "to fetch"

    sets: dict[str, list[Listing]] = {}
    for listing in listings().values():
        sets.setdefault(listing.set, []).append(listing)
    if wanted is None:
        rows = []
        for name, members in sets.items():
            names = [member.name for member in members]
            rows.append([name, state(members), f"{names[0]} to {names[-1]}" if name == "taillard" else " ".join(names)])
        print_rows("", ["set", "files", "instances"], rows, [True] * 3)
    elif wanted in sets:
        known = [(member.name, table().get((member.name, ""))) for member in sets[wanted]]
        rows = [
            [name, str(best.value), "yes" if best.optimal else "", best.source] if best else [name, "", "", ""]
            for name, best in known
        ]
        print_rows("", ["instance", "best known", "optimal", "source"], rows, [True, False, True, True])
    else:
        raise InputError(f"no set '{wanted}'; {suggestion(wanted, sets)}")
