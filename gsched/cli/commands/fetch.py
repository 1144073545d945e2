"""gsched fetch"""

import click

from gsched.core.errors import InputError, counted, suggestion

ALIASES = {"carlier": "orlib", "heller": "orlib", "reeves": "orlib"}


@click.command("fetch")
@click.argument("sets", nargs=-1, required=True, metavar="SET...")
def command(sets: tuple[str, ...]) -> None:
    """Download public benchmark sets into the cache.

    SET is a set from `gsched instances`, or `all`. Each file is checked against its SHA-256.
    """
    from gsched.catalog import listings
    from gsched.catalog.download import downloads, obtain

    known = dict.fromkeys([*(listing.set for listing in listings().values()), "all"])
    names = [ALIASES.get(name.casefold(), name.casefold()) for name in sets]
    for name in names:
        if name not in known:
            raise InputError(f"no set '{name}'; {suggestion(name, known)}")
    for name in names:
        paths = [obtain(download) for download in downloads() if name in (download.set, "all")]
        print(f"{name}: {counted(len(paths), 'file')} ready, such as {paths[0]}" if paths else f"{name}: built in")
