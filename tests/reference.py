"""Writes docs/tables.md from the declarations of a plant's tables: python -m tests.reference"""

from pathlib import Path

from gsched.core.dates import UNIT_SECONDS
from gsched.problems.shop.model import tables
from gsched.problems.shop.model.fields import Kind, TableSpec

PAGE = Path(__file__).parents[1] / "docs" / "tables.md"
INTRODUCTION = f"""# A plant's tables

Every field of a job shop or task graph, with its heading in [the workbook](formats.md#the-plant-workbook-workbook)
and its key in [YAML and JSON](formats.md#native-yaml-and-json-native). [Plants](plants.md) explains the rules.
A point in time is a date or a number from the start, and a duration is a number in the plant's unit.
`python -m tests.reference` writes this page from the declarations in the source.

The meanings speak of the workbook's cells. YAML has maps and lists for its semicolons, as in `needs: {{fixture: 2}}`
and `after: ["frame:1"]`, and your own labels stand under `details`. A job's `after` is that of its first operation.
The units are {", ".join(UNIT_SECONDS)}, and the measures are under [Objectives](plants.md#objectives).
"""
IN_YAML = {
    "Settings": "its keys stand at the top, and the shifts under `calendars`",
    "Orders": "these are the entries of `jobs` or `tasks`",
    "Products": "these are the entries of `products`, each with its `operations`; the sheet Routings has those",
    "Operations": "these are a job's `operations`, or a task's keys. Each has all its machines, or a `duration`",
    "Machines": "these are `machines`, the maps `groups`, `efficiency`, `set_up_for` and `batches`, and `calendars`",
    "Workers": "these are the entries of `workers`",
    "Closed": "these are the pairs and dates under `closed`, in an entry of `calendars` or `workers`",
    "Overtime": "these are the pairs and dates under `open`, in an entry of `calendars` or `workers`",
    "Setups": "these are the entries of `setups`",
    "Resources": "`resources` is a map from name to capacity",
    "Maintenance": "these are the entries of `maintenance`",
    "Progress": "these are the entries of `progress`, where `operation` may give a step by its number",
}
WITHOUT_KEYS = ("Machines", "Closed", "Overtime", "Resources")
VALUES = {
    Kind.MOMENT: "point in time",
    Kind.DEADLINE: "point in time",
    Kind.SWITCH: "yes or no",
    Kind.WEIGHT: "number",
    Kind.TIMES: "duration by machine",
    Kind.PER_PIECE: "duration by machine",
    Kind.QUANTITY: "number",
    Kind.FACTOR: "number",
    Kind.AMOUNT: "number",
    Kind.STAFF: "number by skill",
    Kind.LAGS: "duration by predecessor",
    Kind.NEEDS: "count by resource",
    Kind.DETAILS: "text by heading",
}
HEADINGS = {Kind.TIMES: "`machine`, `duration`, `worker`", Kind.DETAILS: "Any other"}


def line(table, field):
    has_key = table.title not in WITHOUT_KEYS and (
        field.kind not in (Kind.ORDER, Kind.SHIFTS) or field is tables.PROGRESS.fields[0]
    )
    value = VALUES.get(field.kind, field.kind.name.lower()) + ", needed" * field.required
    cells = HEADINGS.get(field.kind, f"`{field.heading}`"), f"`{field.key}`" * has_key, value.capitalize(), field.help
    return f"| {' | '.join(cells)} |\n"


def reference():
    sections = [
        f"## {table.title}\n\n{table.help}\nIn YAML, {IN_YAML[table.title]}.\n\n"
        + "| Heading | Key | Value | Meaning |\n| --- | --- | --- | --- |\n"
        + "".join(line(table, field) for field in table.fields)
        for table in vars(tables).values()
        if isinstance(table, TableSpec)
    ]
    return "\n".join([INTRODUCTION, *sections])


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
