"""gsched fetch"""

from functools import partial

import click

from gsched.cli.progress import progress_bar


@click.command("fetch")
@click.argument("names", nargs=-1, required=True, metavar="SET...")
def command(names: tuple[str, ...]) -> None:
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
