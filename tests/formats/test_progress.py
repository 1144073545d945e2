"""Progress in exports, in the plant workbook, and in a plan's own columns."""

import json

import openpyxl
import pytest

import gsched

HEADER = "Order,Op,Machine,Qty,Time per piece,{},{}\n"
ROWS = "A,10,Saw,200,1,{},200\nA,20,Mill,200,4,{},150\nB,10,Saw,50,2,{},0\n"
LEFT = [("A", 2, "Mill", 0, 200), ("B", 1, "Saw", 0, 100)]


def left_of(instance, **options):
    return [row[1:] for row in gsched.solve(instance, "greedy", **options).schedule]


@pytest.mark.parametrize(
    "words",
    [
        ("Status", "Qty done", "Complete", "Started", "Open"),
        ("Operation status", "Completed quantity", "40 - Finished", "IN PROGRESS", ""),
        ("Systemstatus", "Gutmenge", "FREI RÜCK", "in Arbeit", "freigegeben"),
        ("Statut", "Quantité réalisée", "Terminé", "En cours", "À faire"),
        ("Estado", "Cantidad producida", "Terminada", "En proceso", "Pendiente"),
        ("Situação", "Quantidade produzida", "Concluída", "Em andamento", "Aberta"),
        ("Stato", "Quantità prodotta", "Completato", "In corso", "Da fare"),
        ("状态", "完成数量", "已完成", "进行中", "未开始"),
        ("Status", "Qty done", "", "", ""),
    ],
)
def test_an_export_says_what_is_left(write, words):
    assert left_of(write("export.csv", (HEADER + ROWS).format(*words))) == LEFT


@pytest.mark.parametrize("suffix", ["yaml", "json", "xlsx"])
def test_convert_keeps_it(cli, write, suffix):
    write("export.csv", (HEADER + ROWS).format("Status", "Qty done", "Complete", "Started", "Open"))
    cli("convert", "export.csv", f"plant.{suffix}")
    assert left_of(f"plant.{suffix}") == LEFT


def test_open_rows_alone_are_no_progress_but_outrank_an_old_plan(write):
    path = write("export.csv", "Order,Op,Machine,Duration,Status\nA,10,Saw,5,Open\nA,20,Mill,5,Released\n")
    assert (old := gsched.solve(path, "tabu", iterations=1)).now is None
    assert left_of(path, start=old, now=7) == [("A", 1, "Saw", 7, 12), ("A", 2, "Mill", 12, 17)]


@pytest.mark.parametrize(
    ("rows", "jobs", "words"),
    [
        ("A,1,M,5,Done\nB,1,M,5,Z9\n", "B", "did not plan by the status 'Z9'"),
        ("A,1,M,5,Done\nB,1,M,5,50% complete\nC,1,M,5,NON FAIT\n", "BC", "'50% complete', 'NON FAIT'"),
        ("A,1,M,5,Started\nA,2,N,5,Started\nB,1,M,5,Closed\n", "AA", "nothing says which steps are done of A"),
        ("A,1,M,5,Cancelled\nA,2,N,5,Open\nB,1,M,5,Cancelled\n", "AA", "a cancelled step is planned while"),
        ("A,1,M,5,Started\nA,1,N,5,Started\nA,2,N,5,Open\n", "AA", "nothing says which machine has it"),
    ],
)
def test_what_an_export_leaves_unclear_is_planned_with_a_notice(write, caplog, rows, jobs, words):
    assert "".join(row[0] for row in left_of(write("export.csv", f"Order,Op,Machine,Duration,Status\n{rows}"))) == jobs
    assert words in caplog.text


def test_orders_and_a_table_of_progress_say_it_too(write):
    tables = {
        "orders": "Order,Product,Quantity,Status\nA,P,200,In progress\nB,P,50,Shipped\nC,P,9,Cancelled\n",
        "routings": "Product,Step,Machine,Time per piece\nP,10,Saw,1\nP,20,Mill,4\n",
        "progress": "Work order,Operation,Status,Qty done\nA,20,started,150\n",
    }
    assert left_of([write(f"{name}.csv", text) for name, text in tables.items()]) == LEFT[:1]


def test_the_status_of_an_order_counts_beside_that_of_its_steps(write):
    rows = "A,1,M,5,Open,Done\nA,2,N,5,Open,Open\nB,1,M,5,Cancelled,Open\n"
    path = write("export.csv", f"Order,Op,Machine,Duration,Order status,Operation status\n{rows}")
    assert left_of(path) == [("A", 2, "N", 0, 5)]


@pytest.mark.parametrize(
    "tables",
    [
        {"export": "Order,Op,Machine,Qty,Time per piece,Qty done\nA,10,Saw,5,1,0\n"},
        {"orders": "Order,Product,Qty,Qty done\nA,P,5,0\n", "routings": "Product,Machine,Time per piece\nP,Saw,1\n"},
    ],
)
def test_that_nothing_is_made_outranks_an_old_plan(write, tables):
    paths = [write(f"{name}.csv", text) for name, text in tables.items()]
    assert left_of(paths, start=gsched.solve(paths, "greedy"), now=9) == [("A", 1, "Saw", 9, 14)]


@pytest.fixture
def marked(cli, write):
    """Plans three tasks, and fills in the first one's columns."""
    write("plant.json", json.dumps({"unit": "minutes", "machines": 1, "tasks": [{"times": [60], "quantity": 4}] * 3}))
    cli("solve", "plant.json", "--alg", "greedy", "--output", "old.xlsx")

    def fill(**cells):
        book = openpyxl.load_workbook("old.xlsx")
        columns = {cell.value.lower(): cell.column for cell in book["Schedule"][1]}
        for heading, value in cells.items():
            assert book["Schedule"].cell(2, columns[heading]).value is None
            book["Schedule"].cell(2, columns[heading], value)
        book.save("old.xlsx")

    return fill


@pytest.mark.parametrize(("cells", "end"), [({"made": 3}, 25), ({"remaining": "2 h"}, 130), ({"status": "Fertig"}, 10)])
@pytest.mark.parametrize("suffix", ["xlsx", "json"])
def test_a_plan_is_filled_in_and_the_next_remembers(cli, marked, cells, end, suffix):
    marked(**cells)
    cli("solve", "plant.json", "--alg", "greedy", "--start", "old.xlsx", "--now", 10, "--output", f"new.{suffix}")
    assert left_of("plant.json", start=f"new.{suffix}", now=20)[0] == ("T1", 1, "M1", 0, end)


@pytest.mark.parametrize("suffix", ["xlsx", "json", "csv"])
def test_every_kind_of_plan_keeps_its_pins(cli, marked, suffix):
    marked(pinned="x")
    cli("solve", "plant.json", "--alg", "greedy", "--start", "old.xlsx", "--output", f"new.{suffix}")
    assert [row.job for row in gsched.solve("plant.json", "greedy", start=f"new.{suffix}").pinned] == ["T1"]


@pytest.mark.parametrize("cells", [{"status": "busy"}, {"made": "some"}, {"remaining": -1}, {"pinned": "maybe"}])
def test_a_slip_in_those_columns_is_named_by_its_cell(marked, cells):
    marked(**cells)
    with pytest.raises(gsched.InputError, match=rf"sheet 'Schedule', cell [A-Z]2 \({min(cells).capitalize()}\)"):
        gsched.solve("plant.json", start="old.xlsx", now=10)


def test_a_label_of_that_name_in_an_older_plan_is_no_progress(write):
    plant = {"machines": 1, "tasks": [{"times": [5], "details": {"Status": "Complete"}}]}
    assert left_of(plant, start=write("old.csv", "job,machine,start,end,Status\nT1,M1,2,7,Complete\n"), now=0)


@pytest.mark.parametrize("second", ["Done", "Open"])
@pytest.mark.parametrize("name", ["plan.xlsx", "plan.csv", "plan.html", "plan.svg"])
def test_the_outputs_do_without_the_rows_of_finished_steps(cli, write, name, second):
    write("export.csv", f"Order,Op,Machine,Duration,Due,Status\nA,1,Saw,5,2,Done\nA,2,Saw,5,2,{second}\n")
    cli("solve", "export.csv", "--alg", "greedy", "--output" if name[-1] in "xv" else "--plot", name)
    assert not name.endswith(("x", "v")) or gsched.check("export.csv", name)
