"""gsched inspect"""

import json
from typing import TYPE_CHECKING, Any

import click

from gsched.cli import options
from gsched.cli.console import print_facts, print_rows, say

if TYPE_CHECKING:
    from gsched.formats import Hints


@click.command("inspect")
@click.argument("instance")
@options.as_json
@options.takes_hints
def command(instance: str, hints: "Hints", as_json: bool) -> None:
    """Show how a file is understood, without solving it.

    Where the file leaves a question, this shows how far the reading got, and then the question.
    """
    from gsched import catalog
    from gsched.core.errors import InputError
    from gsched.core.system.notices import held_notices, notice
    from gsched.formats.decoding.source import ReadLog as Account
    from gsched.formats.decoding.source import recording as accounting
    from gsched.report.in_words import first_job

    shown, refusal = dict[str, Any](), None
    with accounting(Account()) as account, held_notices() as notices:
        try:
            loaded = catalog.load(instance, hints).instance
            shown = {"name": loaded.name, "problem": loaded.problem, "description": loaded.describe()}
            shown |= {"size": loaded.size, "machines": loaded.machines, "unit": loaded.unit}
            shown |= {"objective": str(loaded.objective), "first_job": first_job(loaded)}
        except InputError as error:
            shown, refusal = {"error": str(error)}, error
    read: dict[str, Any] = {"format": account.format, "encoding": account.encoding}
    read |= {"sheet": ", ".join(account.sheets) or None}
    read |= {"columns": [column._asdict() for column in account.columns], "left_out": account.left_out}
    if as_json:
        print(json.dumps({"file": instance, **read, **shown, "notices": notices}))
    else:
        for message in notices:
            notice(message)
        _print(instance, read | shown)
    if refusal:
        raise refusal


def _print(file: str, facts: dict[str, Any]) -> None:
    from gsched.core.errors import abridged

    lines = {"file": file, **{key: facts.get(key) for key in ("format", "encoding", "sheet")}}
    lines |= {"left out": "; ".join(facts["left_out"]), "instance": facts.get("description")}
    lines |= {"machines": abridged(facts.get("machines", ())), "unit": facts.get("unit")}
    lines |= {"objective": facts.get("objective"), "first job": facts.get("first_job")}
    print_facts([(name, value) for name, value in lines.items() if value])
    if columns := facts["columns"]:
        keys = ["sheet"] * (len({column["sheet"] for column in columns}) > 1) + [
            "number",
            "heading",
            "role",
            "evidence",
        ]
        say("")
        print_rows(
            "", keys, [[str(column[key]) for key in keys] for column in columns], [key != "number" for key in keys]
        )
