"""gsched schema"""

import json

import click


@click.command("schema")
@click.argument("kind", type=click.Choice(["instance", "config"]), required=False)
def command(kind: str | None) -> None:
    """Print the JSON Schema of instances or of configs.

    With it an editor completes and checks their keys. Without an argument, it serves for both kinds of file.
    """
    from gsched.core.declaration import json_schema
    from gsched.experiment.planning.config import Config
    from gsched.formats.native.reading import FILES

    declarations = [*FILES.values()] * (kind != "config") + [Config] * (kind != "instance")
    print(json.dumps(json_schema(declarations), indent=2))
