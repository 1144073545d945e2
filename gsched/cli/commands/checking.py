"""Commands that examine a file without solving: check and inspect."""

import json
import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from gsched.cli import options
from gsched.cli.console import complain, print_facts, print_rows, say
from gsched.core.errors import InputError, abridged, counted
from gsched.core.system.files import write_file
from gsched.core.system.notices import held_notices, notice

if TYPE_CHECKING:
    from gsched.catalog import LoadedInstance
    from gsched.formats import Hints


@click.command()
@options.instance
@click.argument("schedule", type=options.FILE)
@click.option("--start", type=options.FILE, metavar="OLD", help="The plan that SCHEDULE takes over from.")
@options.now
@options.freeze
@options.as_json
@options.reads_instance
def check_command(
    loaded: "LoadedInstance", schedule: Path, start: Path | None, now: str | None, freeze: str | None, as_json: bool
) -> None:
    """Check a schedule, and list every violation.

    SCHEDULE is CSV, .xlsx or JSON, as `solve --output` writes it. The exit status is 1 if it is not valid.
    """
    from gsched.cli.summary import print_valid
    from gsched.core.schedule import marks_of
    from gsched.formats.replanning_options import to_freeze, to_now
    from gsched.formats.schedules.reading import read_schedule
    from gsched.problems import check

    instance = loaded.instance
    old = read_schedule(start, instance, loaded.date_order) if start else None
    rows = read_schedule(schedule, instance, loaded.date_order)
    moment = to_now(now, instance, loaded.date_order)
    verdict = check(instance, rows, old, moment, to_freeze(freeze, instance, moment, loaded.date_order))
    if as_json:
        print(json.dumps(verdict.to_dict()))
    elif verdict:
        print_valid(instance, rows, verdict)
    else:
        say(f"invalid schedule: {counted(len(verdict.violations), 'violation')}")
        say(*(f"- {violation}" for violation in verdict.violations))
    if not verdict and not start and marks_of(rows).reported:
        notice("this plan took over from another; check it with the --start and --now that it was made with")
    if not verdict:
        raise SystemExit(1)


@click.command()
@options.instance
@click.option("--save", type=options.FILE, metavar="FILE", help="Keep the flags on reading in a .yaml file.")
@options.as_json
@options.takes_hints
def inspect_command(instance: tuple[str, ...], save: Path | None, as_json: bool, hints: "Hints", given: Any) -> None:
    """Show how a file is understood, without solving it.

    Where the file leaves a question, this shows how far the reading got, and then the question.
    """
    from gsched import catalog
    from gsched.formats.decoding.source import ReadLog, recording
    from gsched.report.first_job import first_job

    shown, refusal = dict[str, Any](), None
    with recording(ReadLog()) as log, held_notices() as notices:
        try:
            loaded = catalog.load(instance, hints).instance
            shown = {"name": loaded.name, "problem": loaded.problem, "description": loaded.describe()}
            shown |= {"size": loaded.size, "machines": loaded.machines, "unit": loaded.unit}
            shown |= {"objective": str(loaded.objective), "first_job": first_job(loaded)}
        except InputError as error:
            shown, refusal = {"error": str(error)}, error
    read: dict[str, Any] = {"format": log.format, "encoding": log.encoding}
    read |= {"sheet": ", ".join(log.sheets) or None}
    read |= {"tables": [table._asdict() for table in log.tables], "joins": log.joins}
    places = {name: place for place, name in enumerate([table.name for table in log.tables] or log.sheets)}
    columns = sorted(
        (each for each in log.columns if not log.tables or each.sheet in places),
        key=lambda each: places.get(each.sheet or "", 0),
    )
    read |= {"columns": [column._asdict() for column in columns], "left_out": log.left_out}
    if as_json:
        print(json.dumps({"file": ", ".join(instance), **read, **shown, "notices": notices}))
    else:
        for message in notices:
            notice(message)
        _print_reading(", ".join(instance), read | shown)
    if refusal:
        raise refusal
    if save:
        from gsched.formats.documents.readings import reading_text

        options.require_outputs((save, (".yaml", ".yml")))
        write_file(save, reading_text(given))
        complain(f"wrote {save}: add --reading {shlex.quote(str(save))} to read such a file again")


def _print_reading(file: str, facts: dict[str, Any]) -> None:
    lines = {"file": file, **{key: facts.get(key) for key in ("format", "encoding", "sheet")}}
    lines |= {"left out": "; ".join(facts["left_out"]), "instance": facts.get("description")}
    lines |= {"machines": abridged(facts.get("machines", ())), "unit": facts.get("unit")}
    lines |= {"objective": facts.get("objective"), "first job": facts.get("first_job")}
    print_facts([(name, value) for name, value in lines.items() if value])
    if tables := facts["tables"]:
        say("")
        print_rows("", [*tables[0]], [list(map(str, table.values())) for table in tables], [True, True, False, True])
        say(*(["", *(f"join  {join}" for join in facts["joins"])] if facts["joins"] else []))
    if columns := facts["columns"]:
        several_sheets = len({column["sheet"] for column in columns}) > 1
        keys = ["sheet"] * several_sheets + ["number", "heading", "role", "evidence"]
        rows = [[str(column[key]) for key in keys] for column in columns]
        say("")
        print_rows("", keys, rows, [key != "number" for key in keys])
