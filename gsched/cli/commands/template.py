"""gsched template"""

from pathlib import Path

import click

from gsched.cli import options
from gsched.cli.console import complain
from gsched.core.errors import InputError


@click.command("template")
@click.argument("target", type=options.FILE, default="plant.xlsx", metavar="[FILE]")
def command(target: Path) -> None:
    """Write a filled-in plant workbook to type over.

    FILE is plant.xlsx by default.
    """
    from gsched.core.system.files import shipped_folder, write_file
    from gsched.formats import Hints, read_file
    from gsched.formats.workbook.writing import workbook_bytes

    if target.exists():
        raise InputError("this file exists, and may hold your work; choose another name, or delete it", str(target))
    options.require_outputs((target, (".xlsx",)))
    (example,) = read_file(shipped_folder("instances") / "plant.yaml", Hints())
    write_file(target, workbook_bytes(example, str(target), named=False))
    complain(f"wrote {target}: type over its example, then run `gsched solve {target} --output plan.xlsx`")
