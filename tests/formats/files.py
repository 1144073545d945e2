"""Small files for the readers' tests."""

import io

import openpyxl

PLANNER = """job,operation,machine,duration,earliest_end,latest_end
Tür 17,1,Säge,1.5,,
Tür 17,1,Mill,2,,
Tür 17,2,Mill,0.25,,
Bank,1,Säge,3,,
,,Säge,0.5,2,4
"""
PLANNED = {
    "problem": "jobshop",
    "machines": ["Säge", "Mill"],
    "jobs": [{"name": "Tür 17", "operations": [[1.5, 2], [None, 0.25]]}, {"name": "Bank", "operations": [[3, None]]}],
    "maintenance": [{"machine": "Säge", "duration": 0.5, "earliest_end": 2, "latest_end": 4}],
}
TASKS = "tasks 3 machines 2\n4 6\n- 3 : 1\n5 2.5 : 1 2\n"
TASKED = {
    "problem": "tasks",
    "machines": 2,
    "tasks": [{"times": [4, 6]}, {"times": [None, 3], "after": ["T1"]}, {"times": [5, 2.5], "after": ["T1", "T2"]}],
}
MATRIX = {"problem": "flowshop", "times": [[2, 4, 6], [3, 2.5, 4]]}


def workbook(rows=None, **sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, own in (sheets or {"Sheet": rows}).items():
        sheet = book.create_sheet(name)
        for row in cells(own) if isinstance(own, str) else own:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def cells(text):
    return [
        [float(c) if c.replace(".", "").isdigit() else c or None for c in line.split(",")] for line in text.splitlines()
    ]


def routes(shop):
    """Each job's operations as maps from machine to time: what a file means, whatever its order of machines."""
    jobs = {}
    for (job, _), times in zip(shop.operations, shop.times_by_machine(), strict=True):
        jobs.setdefault(job, []).append(
            {(*shop.machines, None)[m]: shop.scale.units(time) for m, time in times.items()}
        )
    return jobs


def arcs(shop):
    return {(shop.operations[before][0], shop.operations[after][0]) for before, after, _ in shop.arcs.tolist()}
