"""gsched convert"""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from gsched.cli import options
from gsched.cli.console import complain

if TYPE_CHECKING:
    from gsched.catalog import LoadedInstance
    from gsched.core.instance import Instance


@click.command("convert")
@click.argument("instance")
@click.argument("target", type=options.FILE, required=False, metavar="[FILE]")
@options.instance_output
@options.reads_instance
def command(loaded: "LoadedInstance", target: Path | None, output: Path | None) -> None:
    """Write any instance as native YAML or JSON, or a shop as a workbook."""
    emit(loaded.instance, output or target)


def emit(instance: "Instance", output: Path | None) -> None:
    from gsched.formats.native.writing import SUFFIXES, native_text, write_instance

    if output is None:
        print(native_text(instance), end="")
        return
    options.require_outputs((output, (*SUFFIXES, ".xlsx")))
    if output.suffix.lower() == ".xlsx":
        from gsched.core.system.files import write_file
        from gsched.formats.workbook.writing import workbook_bytes

        write_file(output, workbook_bytes(instance, str(output)))
    else:
        write_instance(instance, output)
    complain(f"wrote {output}: {instance.describe()}")
