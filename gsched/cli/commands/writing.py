"""Commands that write an instance or its description: generate, convert, template and schema."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from gsched.cli import options
from gsched.cli.console import complain
from gsched.core.errors import InputError
from gsched.core.system.files import shipped_folder, write_file

if TYPE_CHECKING:
    from gsched.core.instance import Instance
    from gsched.formats import Hints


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
            settings = generator.parse(generator.usual(values) | values, lambda path: f"--{path[0]}".replace("_", "-"))
            _emit(settings.generate(output.stem if output else f"{kind}-{seed}", seed), output)

        for name, default, allowed, meaning in reversed(list(generator.describe())):
            choices = f" ({allowed})" if allowed and not allowed[0].isdigit() and not allowed.startswith("from") else ""
            text = f"{meaning[0].upper()}{meaning[1:]}{choices}.  [default: {generator.usual({}).get(name, default)}]"
            click.option(f"--{name.replace('_', '-')}", metavar="VALUE" if choices else "N", help=text)(generate)
        return click.command(kind, help=generator.__doc__)(options.instance_output(options.seed(generate)))


@click.group(cls=Generators, subcommand_metavar="KIND [OPTIONS]")
def generate_command() -> None:
    """Make a random instance, the same for the same seed."""


@click.command()
@click.argument("instance", nargs=-1, required=True, metavar="INSTANCE... [FILE]")
@options.instance_output
@options.takes_hints
def convert_command(instance: tuple[str, ...], output: Path | None, hints: "Hints", given: Any) -> None:
    """Write any instance as native YAML or JSON, or a shop as a workbook.

    Without --output, the last of several files is the one to write, unless it is a table that exists.
    """
    from gsched import catalog

    last = Path(instance[-1])
    is_table = last.suffix.lower() not in (".yaml", ".yml", ".json") and last.exists()
    is_target = instance[1:] and not (is_table and (output or instance[2:] or last.suffix.lower() != ".xlsx"))
    loaded = catalog.load(instance[:-1] if is_target else instance, hints)
    _emit(loaded.instance, output or (last if is_target else None))


def _emit(instance: "Instance", output: Path | None) -> None:
    from gsched.formats.native.writing import SUFFIXES, native_text, write_instance

    if output is None:
        print(native_text(instance), end="")
        return
    options.require_outputs((output, (*SUFFIXES, ".xlsx")))
    if output.suffix.lower() == ".xlsx":
        from gsched.formats.workbook.writing import workbook_bytes

        write_file(output, workbook_bytes(instance, str(output)))
    else:
        write_instance(instance, output)
    complain(f"wrote {output}: {instance.describe()}")


@click.command()
@click.argument("target", type=options.FILE, default="plant.xlsx", metavar="[FILE]")
def template_command(target: Path) -> None:
    """Write a filled-in plant workbook to type over.

    FILE is plant.xlsx by default.
    """
    from gsched.formats import Hints, read_file
    from gsched.formats.workbook.writing import workbook_bytes

    if target.exists():
        raise InputError("this file exists, and may hold your work; choose another name, or delete it", str(target))
    options.require_outputs((target, (".xlsx",)))
    (example,) = read_file(shipped_folder("instances") / "machine-shop.yaml", Hints())
    write_file(target, workbook_bytes(example, str(target), named=False))
    complain(f"wrote {target}: type over its example, then run `gsched solve {target} --output plan.xlsx`")


@click.command()
@click.argument("kind", type=click.Choice(["instance", "config"]), required=False)
def schema_command(kind: str | None) -> None:
    """Print the JSON Schema of instances or of configs.

    With it an editor completes and checks their keys. Without an argument, it serves for both kinds of file.
    """
    from gsched.core.declaration import json_schema
    from gsched.experiment.planning.config import Config
    from gsched.formats.native.reading import FILES

    declarations = [*FILES.values()] * (kind != "config") + [Config] * (kind != "instance")
    print(json.dumps(json_schema(declarations), indent=2))
