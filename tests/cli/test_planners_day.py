"""The planner's three commands, with the workbooks edited in between and every plan checked."""

import json
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path

import openpyxl

from tests.office import by_openpyxl

NOW, REPAIRED = datetime(2026, 3, 3, 10), datetime(2026, 3, 4, 14)
AGAIN = ("--start", "plan.xlsx", "--now", "2026-03-03 10:00")
BRIEFLY = ("--iterations", 20)


@contextmanager
def editing(path):
    yield (book := openpyxl.load_workbook(path))
    book.save(path)


def append(sheet, **cells):
    sheet.append([cells.get(heading.value) for heading in sheet[1]])


def records(path, sheet):
    headings, *rows = openpyxl.load_workbook(path)[sheet].values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def operations(path):
    rows = (row for row in records(path, "Schedule") if row["Kind"] == "operation")
    return {(row["Job"], row["Step"]): (row["Machine"] or None, row["Start"], row["End"]) for row in rows}


def test_a_template_a_plan_and_a_new_plan_after_a_breakdown_and_a_rush_order(cli):
    cli("template", "plant.xlsx")
    with editing("plant.xlsx") as book:  # no plan can meet this date
        append(book["Orders"], order="Overdue", due=datetime(2026, 3, 2, 6, 30), customer="=Acme")
        append(book["Operations"], order="Overdue", step=10, machine="Saw", duration=45)
        book["Orders"].cell(book["Orders"].max_row, 9).data_type = "s"

    shown = cli("solve", "plant.xlsx", "-o", "plan.xlsx", "--plot", "plan.html", *BRIEFLY).stdout
    late = [row for row in records("plan.xlsx", "Orders") if row["Completion"] > row["Due"]]
    assert shown.split()[:5] == ["late", "orders", str(len(late)), "of", "26,"]
    assert ("Overdue", "=Acme") in [(row["Order"], row["customer"]) for row in late]
    assert all(row["Completion"] - row["Due"] == timedelta(minutes=row["Lateness (minutes)"]) for row in late)
    assert "Harbour Pumps" in Path("plan.html").read_text(encoding="utf-8")
    assert f" {json.loads(cli('check', 'plant.xlsx', 'plan.xlsx', '--json').stdout)['objective']} (" in shown

    with editing("plan.xlsx") as book:  # the first cut of the week was done ten minutes sooner
        rows = [row for row in book["Schedule"].iter_rows() if (row[0].value, row[3].value) == ("operation", "Saw")]
        min(rows, key=lambda row: row[4].value)[5].value -= timedelta(minutes=10)
    assert "1 violation" in cli("check", "plant.xlsx", "plan.xlsx", status=1).stdout
    with editing("plant.xlsx") as book:
        append(book["Closed"], machine="Mill 1", **{"from": NOW, "to": REPAIRED})
        append(book["Orders"], order="Rush", due=datetime(2026, 3, 4, 16), weight=10, family="steel")
        append(book["Operations"], order="Rush", step=10, machine="Saw", duration=20)
        append(book["Operations"], order="Rush", step=20, machine="Mill 1", duration=60, staff="milling")

    shown = cli("solve", "plant.xlsx", *AGAIN, "-o", "new.xlsx", "--plot", "new.html", *BRIEFLY).stdout
    assert "\nmoved " in shown
    assert cli("check", "plant.xlsx", "new.xlsx", *AGAIN).stdout.startswith("valid")
    old, new = operations("plan.xlsx"), operations("new.xlsx")
    facts = {key: row for key, row in old.items() if row[1] < NOW}
    (stalled,) = (key for key, (machine, _, end) in facts.items() if machine == "Mill 1" and end > NOW)
    assert new[stalled][:2] == facts.pop(stalled)[:2] and new[stalled][2] > REPAIRED
    assert facts == {key: row for key, row in new.items() if row[1] < NOW and key != stalled} != {}
    assert new.keys() - old.keys() == {("Rush", "10"), ("Rush", "20")}
    assert [key for key, (machine, start, _) in new.items() if machine == "Mill 1" and NOW <= start < REPAIRED] == []

    verdict = cli("check", "plant.xlsx", "new.xlsx", *AGAIN, "--json").stdout
    plant, plan, again = by_openpyxl(*map(Path, ("plant.xlsx", "plan.xlsx", "new.xlsx")))
    assert cli("check", plant, again, "--start", plan, *AGAIN[2:], "--json").stdout == verdict


def test_now_follows_the_flag_for_the_order_of_day_and_month(cli, write):
    write("export.csv", "order,step,machine,duration,due\nA,10,Saw,5,3/4/2026\n")
    export = ("export.csv", "--begin", "2026-03-02", "--unit", "hours", "--dates", "mdy")
    cli("solve", *export, "--alg", "greedy", "--output", "plan.csv")
    again = ("--start", "plan.csv", "--now", "3/4/2026 10:00")
    assert json.loads(cli("solve", *export, *again, "--alg", "greedy", "--json").stdout)["now"] == 58
    cli("check", *export, "plan.csv", *again)


def test_a_plan_in_place_of_the_plant_is_named_as_such(cli):
    cli("solve", "workshop", "--alg", "greedy", "--output", "plan.xlsx")
    assert "plan.xlsx: this is a plan, not a plant" in cli("solve", "plan.xlsx", status=2).stderr
