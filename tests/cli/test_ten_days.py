"""A planner lives with the template, and each day's plan feeds the next through its workbook."""

import json
from datetime import datetime, timedelta
from pathlib import Path

import openpyxl
import pytest

MONDAY = datetime(2026, 3, 2, 6)


class Book:
    def __init__(self, path):
        self.path, self.book = path, openpyxl.load_workbook(path)

    def rows(self, sheet):
        """Each as its cells by heading."""
        headings = [str(cell.value).lower() for cell in self.book[sheet][1]]
        return [
            dict(zip(headings, row, strict=True))
            for row in self.book[sheet].iter_rows(min_row=2)
            if any(cell.value for cell in row)
        ]

    def add(self, sheet, **values):
        self.book[sheet].append([values.get(cell.value) for cell in self.book[sheet][1]])

    def remove(self, sheet, heading, names):
        for row in reversed([row[heading].row for row in self.rows(sheet) if row[heading].value in names]):
            self.book[sheet].delete_rows(row)

    def operations(self, test):
        rows = (row for row in self.rows("Schedule") if row["kind"].value == "operation")
        return sorted(
            (row for row in rows if test(row["start"].value, row["end"].value)), key=lambda row: row["start"].value
        )


def key(row):
    return row["job"].value, row["operation"].value


@pytest.fixture
def solve(cli):
    cli("template", "plant.xlsx")
    return lambda *options: json.loads(cli("solve", "plant.xlsx", "--iterations", 80, "--json", *options).stdout)


def enter_news(day, now, plant, plan):
    """Returns a test of the new plan's rows, which are (machine, start, end) by operation."""
    ahead, begun = plan.operations(lambda start, _: start > now), plan.operations(lambda start, _: start < now)
    running = plan.operations(lambda start, end: start < now < end)
    if day == 1:
        plant.add("Orders", order="Rush", product="Flange", quantity=20, due=now + timedelta(days=1), weight=10)
        return lambda rows: rows["Rush", 1][1] < now + timedelta(hours=8)
    if day == 2:
        plant.add("Closed", **{"machine": "Mill 1", "from": now, "to": (fixed := now + timedelta(hours=4))})
        return lambda rows: not any(on == "Mill 1" and now <= start < fixed for on, start, _ in rows.values())
    if day == 3:  # an overrun
        running[0]["status"].value, running[0]["remaining"].value = "running", 300
        return lambda rows: rows[key(running[0])][2] >= now + timedelta(minutes=300)
    if day == 4:  # a late start
        begun[-1]["status"].value = "open"
        return lambda rows: rows[key(begun[-1])][1] >= now
    if day == 5:
        ahead[-1]["status"].value = "cancelled"
        return lambda rows: not any(job == key(ahead[-1])[0] for job, _ in rows)
    if day == 6:
        (order,) = (row for row in plant.rows("Orders") if row["order"].value == "Day 5")
        order["quantity"].value *= 2
        (last,) = (row for row in ahead if key(row) == ("Day 5", 1))
        return lambda rows: rows["Day 5", 1][2] - rows["Day 5", 1][1] > last["end"].value - last["start"].value
    if day == 7:
        plant.add("Closed", **{"worker": "Miller", "from": now, "to": now + timedelta(days=1)})
        ahead[0]["status"].value = "done"
        return lambda rows: key(ahead[0]) not in rows
    if day == 8:
        (pin,) = (row for row in ahead if key(row) == ("Day 7", 1))
        pin["pinned"].value, pin["start"].value = "yes", MONDAY + timedelta(days=16, hours=1)
        return lambda rows: rows["Day 7", 1][1] == pin["start"].value
    if day == 9:
        (start,) = (row["value"] for row in plant.rows("Settings") if row["setting"].value == "start")
        start.value = now
        plant.remove("Maintenance", "machine", ["Lathe 1"])
    return lambda rows: rows["Day 7", 1][1] == MONDAY + timedelta(days=16, hours=1)


def test_ten_days(cli, solve):
    sizes, over = [len(solve("--output", "0.xlsx")["schedule"])], set()
    workdays = [MONDAY + timedelta(days=day, hours=3) for day in range(15) if day % 7 < 5]
    for day, now in enumerate(workdays[1:], 1):
        plant, plan = Book("plant.xlsx"), Book(old := f"{day - 1}.xlsx")
        holds = enter_news(day, now, plant, plan)
        unshipped = {row["job"].value for row in plan.operations(lambda _, end, now=now: end > now - timedelta(days=1))}
        shipped = {row["order"].value for row in plant.rows("Orders")} - unshipped - {"Rush"} if day > 1 else ()
        for sheet in ("Orders", "Operations"):
            plant.remove(sheet, "order", shipped)
        dates = {"release": workdays[min(day + 1, 10)] + timedelta(hours=1), "due": now + timedelta(days=7)}
        plant.add("Orders", order=f"Day {day}", product="Drive shaft", quantity=40, **dates)
        for book in (plant, plan):
            book.book.save(book.path)
        options = "--start", old, "--now", now, "--freeze", "1h"
        result = solve(*options, "--output", f"{day}.xlsx")
        cli("check", "plant.xlsx", f"{day}.xlsx", *options)
        new = Book(f"{day}.xlsx").operations(lambda *_: True)
        rows = {key(row): tuple(row[name].value for name in ("machine", "start", "end")) for row in new}
        assert holds(rows), day
        assert all(end <= now for step, (_, _, end) in rows.items() if step in over), "done work is planned again"
        over |= {step for step, (_, _, end) in rows.items() if end <= now}
        over |= {
            (each["job"], each.get("operation")) for each in result.get("reported", ()) if each["status"] == "done"
        }
        sizes.append(len(result["schedule"]) + len(result.get("reported", ())))
    assert sizes[-1] < sizes[0] / 2
    assert not any(row["kind"] == "maintenance" for row in result["schedule"])
    assert Path("10.xlsx").stat().st_size < Path("0.xlsx").stat().st_size


@pytest.mark.parametrize("now", ["2026-03-02 06:00", "2026-03-03 10:00", "2026-03-05 06:00"])
def test_with_no_news_nothing_moves_unless_lateness_falls(solve, now):
    old = solve("--output", "old.xlsx")
    new = solve("--start", "old.xlsx", "--now", now)
    assert not new["moved"] or any(
        a["tardiness"] > b["tardiness"] for a, b in zip(old["jobs"], new["jobs"], strict=True)
    )
    assert 150 * len(new["moved"]) <= old["objective"] - new["objective"]
