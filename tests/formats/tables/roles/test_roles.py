import re

import pytest

import gsched
from tests.formats.files import arcs, routes

ROUTES = {"A": [{"Saw": 3}, {"Mill": 5}], "B": [{"Mill": 4}, {"Saw": 6}]}
BODY = "A,10,Saw,3\nA,20,Mill,5\nB,10,Mill,4\nB,20,Saw,6\n"


@pytest.mark.parametrize(
    "header",
    [
        "Auftrags-Nr.,Arbeitsgang,Maschinenname,Bearbeitungszeit [min]",
        "N° de commande,Opération,Poste de travail,Durée",
        "Pedido,Operación,Máquina,Tiempo de proceso",
        "Ordem,Operação,Recurso,Duração",
        "Commessa,Fase,Macchina,Durata",
        "工件编号,工序号,设备名称,加工时间",
        "WorkOrderID,Seq No,work_center_code,run_time_min",
        "Gizmo,Step,Where,How long",
        "project,task,station,hours",
    ],
)
def test_headings_in_other_words(read, header):
    assert routes(read(f"{header}\n{BODY}")) == ROUTES


@pytest.mark.parametrize(
    ("text", "flag", "options"),
    [
        (f"job,Zork,machine,duration\n{BODY}", "--column operation=Zork", {"column": "operation=Zork"}),
        (BODY, "--column operation=2", {"column": {"job": 1, "operation": 2, "machine": 3, "duration": 4}}),
        (
            "job,Zork,machine,duration\nA,7,Mill,5\nB,9,Saw,6\nA,2,Saw,3\nB,4,Mill,4\n",
            "--column operation=Zork",
            {"column": ["step=zork"]},
        ),
        (
            "job,operation,Zork,machine,duration\nA,weld,2,Mill,5\nA,cut,1,Saw,3\nB,bore,1,Mill,4\nB,cut,2,Saw,6\n",
            "--column operation=Zork",
            {"column": "operation=3"},
        ),
        ("job,Saw,Mill\nA,3,\nA,,5\nB,,4\nB,6,\n", "--problem jobshop", {"problem": "jobshop"}),
        ("job,M1,T1,M2,T2\nA,Saw,3,Mill,5\nB,Mill,4,Saw,6\n", "--problem jobshop", {"problem": "jobshop"}),
        (
            "job,op,machine,time\nA,1,Saw,3\nA,1,Mill,0\nA,2,Saw,0\nA,2,Mill,5\nB,1,Mill,4\nB,2,Saw,6\nB,2,Mill,0\n",
            "--zero cannot",
            {"zero": "cannot"},
        ),
        (
            "job,step,machine,cycle time,qty\nA,1,Saw,1.5,2\nA,2,Mill,2.5,2\nB,1,Mill,4,1\nB,2,Saw,6,1\n",
            "--column quantity=qty",
            {"column": "quantity=qty"},
        ),
    ],
)
def test_a_doubt_names_the_flag_that_settles_it(read, text, flag, options):
    with pytest.raises(gsched.InputError, match=flag):
        read(text)
    assert routes(read(text, **options)) == ROUTES


def test_rows_of_one_task_are_alternatives(read):
    text = "task,machine,duration\nA,Saw,3\nA,Mill,5\n"
    assert routes(read(text)) == routes(read(text.replace("task", "job"), problem="tasks"))
    assert routes(read(text)) == {"A": [{"Saw": 3, "Mill": 5}]}
    assert routes(read(text, problem="jobshop")) == {"A": [{"Saw": 3}, {"Mill": 5}]}


def test_the_parts_of_one_order_do_not_merge(read):
    text = "order,part,step,machine,time\nX,a,1,Saw,3\nX,a,2,Mill,5\nX,b,1,Mill,4\nX,b,2,Saw,6\n"
    with pytest.raises(gsched.InputError, match="--column job=order --column job=part"):
        read(text)
    assert routes(read(text, column={"job": ["order", "part"]})) == {"X / a": ROUTES["A"], "X / b": ROUTES["B"]}


@pytest.mark.parametrize("cell", ['"Saw, Mill"', "Saw/Mill", "Saw or Mill", "Saw|Mill", "\"['Saw', 'Mill']\""])
def test_a_cell_lists_machines(read, cell):
    shop = read(f"job,op,machine,time\nA,1,{cell},3\nA,2,Mill,5\n")
    assert routes(shop) == {"A": [{"Saw": 3, "Mill": 3}, {"Mill": 5}]}


def test_listed_machines_with_their_own_times_and_a_name_with_a_comma(read):
    assert routes(read("task,machine,time\nA,M1;M2,3;4\n")) == {"A": [{"M1": 3, "M2": 4}]}
    assert read('task,machine,time\nA,"Mill, large",3\nB,"Mill, small",3\n').machines == ("Mill, large", "Mill, small")
    text = "task,machine,time,alt machine,alt time\nA,Saw,3,Mill,4\nB,Saw,5,,\n"
    assert routes(read(text)) == {"A": [{"Saw": 3, "Mill": 4}], "B": [{"Saw": 5}]}


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Zork", ["", "dig it", "dig it; pour"]),
        ("Vorgänger", ["-", "7", "7FS;8"]),
        ("deps", ["[]", "[7]", '"[7, 8]"']),
        ("preds", ["0", "7.0", "7 8"]),
        ("Successors", ["pour & set", "set", ""]),
    ],
)
def test_columns_that_name_other_rows(read, heading, cells):
    rows = (
        f"{7 + i},{name},4,{cell}" for i, (name, cell) in enumerate(zip(("dig it", "pour", "set"), cells, strict=True))
    )
    shop = read("\n".join([f"No,Task,Duration,{heading}", *rows]), machines=2)
    assert arcs(shop) == {("dig it", "pour"), ("dig it", "set"), ("pour", "set")}


def test_later_rows_may_be_successors(read):
    with pytest.raises(gsched.InputError, match=r"--column after=Zork .* --column before=Zork"):
        read("task,machine,time,Zork\nA,Saw,1,B\nB,Saw,1,\n")


def test_a_name_left_blank_goes_on_but_a_forgotten_one_is_refused(read):
    assert routes(read("job,op,machine,time\nA,,,\n,1,Saw,3\n,2,Mill,5\nB,,,\n,1,Mill,4\n,2,Saw,6\n")) == ROUTES
    assert routes(read("job,op,machine,time\nA,1,Saw,3\n,,Mill,5\n")) == {"A": [{"Saw": 3, "Mill": 5}]}
    with pytest.raises(gsched.InputError, match="line 4, column 'job': the cell is empty"):
        read("job,op,machine,time\nA,1,Saw,3\n,2,Mill,5\n,1,Mill,4\n")


def test_a_few_zeros_are_times(read):
    assert routes(read("task,Saw,Mill\nA,0,2\nB,3,-\nC,1,4\n"))["A"] == [{"Saw": 0, "Mill": 2}]


@pytest.mark.parametrize(
    ("heading", "cells", "unit", "times"),
    [
        ("time", ("1:30", "0:00:30"), "seconds", [5400, 30]),
        ("time", ("1h 30m", "45"), "minutes", [90, 45]),
        ("time (h)", ("1.5", "0:15"), "minutes", [90, 15]),
        ("time", ("2 days", "1 day"), None, [2, 1]),
        ("time (h)", ("1.5", "2"), None, [1.5, 2]),
    ],
)
def test_units(read, heading, cells, unit, times):
    shop = read(f"task,machine,{heading}\nA,Saw,{cells[0]}\nB,Saw,{cells[1]}\n", unit=unit)
    assert [steps[0]["Saw"] for steps in routes(shop).values()] == times


def test_a_table_of_words_in_columns(read):
    assert routes(read("job op machine time\n" + BODY.replace(",", "  "))) == ROUTES


@pytest.mark.parametrize(
    "text",
    [
        "km,Mill,Depot,Farm\nFarm,3,2,0\nMill,0,1,3\nDepot,1,0,2\n",
        ",Depot,Farm,Mill\nDepot,-,2,1\nFarm,,-,3\nMill,,,-\n",
        "from,to,distance\nFarm,Depot,2\nMill,Depot,1\nFarm,Mill,3\n",
    ],
)
def test_distance_tables(read, text):
    routing = read(text)
    assert routing.places == ("Depot", "Farm", "Mill")
    assert routing.travel[0].tolist() == [[0, 2, 1], [2, 0, 3], [1, 3, 0]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"column": "job=Prat"}, "no column 'Prat'; did you mean 'Part'"),
        ({"column": "job=9"}, "no column '9'"),
        ({"column": "jbo=1"}, "did you mean 'job'"),
        ({"column": "job"}, "not ROLE=HEADING"),
        ({"column": "job=1", "ignore": "Part"}, "cannot be both"),
    ],
)
def test_wrong_flags(read, options, message):
    with pytest.raises(gsched.InputError, match=message):
        read(f"Part,op,machine,time\n{BODY}", **options)


@pytest.mark.parametrize(
    "text",
    [
        "time 2,job,machine 2,machine 1,time 1\n5,A,Mill,Saw,3\n6,B,Saw,Mill,4\n",
        "job,T2,M2,M1,T1\nA,5,Mill,Saw,3\nB,6,Saw,Mill,4\n",
        "Order,Machine,Time,Machine,Time,Machine,Time\nA,Saw,3,Mill,5,,\nB,Mill,4,Saw,6,-,-\n",
        "```\n|job|op|machine|time|\n|---|---|---|---|\n" + re.sub("(?m)^(?=.)|,|(?<=.)$", "|", BODY) + "```\n",
    ],
)
def test_pairs_go_by_their_numbers_and_rules_are_no_rows(read, text):
    assert routes(read(text, problem="jobshop")) == ROUTES


def test_a_data_frame_writes_one_machine_in_two_ways(read):
    assert read("job,machine 1,time 1,machine 2,time 2\nA,1,3,2.0,5\nB,2,4,,\n", problem="jobshop").machines == (
        "1",
        "2",
    )


def test_steps_may_name_the_step_before_but_not_branch(read):
    text = "job,step,machine,time,after\nA,10,Saw,3,\nA,20,Mill,5,10\nA,30,Saw,1,{}\n"
    assert read(text.format(20)).arcs[:, :2].tolist() == [[0, 1], [1, 2]]
    with pytest.raises(gsched.InputError, match=r"line 4, column 'after': .* each branch"):
        read(text.format(10))


@pytest.mark.parametrize("text", ["wash,7\ndry,11\npolish,10\n", "1 7\n2 11\n3 10\n", "7\n11\n10\n"])
def test_a_list_of_times_needs_no_header(read, text):
    assert read(text, machines=1).option_times.tolist() == [7, 11, 10]


def test_a_faulty_first_row_is_not_taken_for_a_header(read):
    with pytest.raises(gsched.InputError, match="line 1, column 2: 'NaN' is not a number"):
        read("t0,NaN\nt1,11\nt2,10\n", machines=2)


def test_a_first_row_that_counts_may_be_the_header(read):
    text = "Gizmo,1,2\nshaft,3,5\nhub,4,6\n"
    with pytest.raises(gsched.InputError, match=r"--column job=Gizmo .* --column job=1"):
        read(text, problem="flowshop")
    assert [len(read(text, problem="flowshop", column={"job": at}).jobs) for at in ("Gizmo", 1)] == [2, 3]


def test_clock_times_are_added_up_before_a_column_is_taken_for_their_total(read):
    text = "job,Ada,Bert,Cleo,Zork\nA,0:12,0:50,1:30,2:32\nB,0:05,0:19,0:08,0:32\nC,0:21,0:14,0:09,0:44\n"
    times = [[12, 50, 90], [5, 19, 8], [21, 14, 9]]
    assert read(text, problem="flowshop", unit="minutes").times.tolist() == times
    assert read(text, problem="flowshop", unit="minutes", ignore="Zork").times.tolist() == times


@pytest.mark.parametrize("none", ["ninguna", "无", "start"])
def test_a_word_for_no_predecessor(read, none):
    shop = read(f"task,time,Zork\nA,4,{none}\nB,7,A\nC,3,A\nD,9,B;C\n", machines=2)
    assert arcs(shop) == {("A", "B"), ("A", "C"), ("B", "D"), ("C", "D")}


@pytest.mark.parametrize(("first", "last"), [("", "Pour; Wier"), ("at once", "Pour; Wire")])
def test_one_slip_does_not_hide_the_predecessors(read, first, last):
    with pytest.raises(gsched.InputError, match="--column after=Zork"):
        read(f"task,time,Zork\nDig,4,{first}\nPour,7,Dig\nWire,3,Dig\nRoof,9,{last}\n", machines=2)


def test_a_column_m_of_small_numbers_may_name_the_machines(read):
    text = "Job,Op,M,p\nA,1,1,13\nA,2,2,5\nB,1,2,4\nB,2,1,6\n"
    with pytest.raises(gsched.InputError, match="--column machine=M"):
        read(text)
    assert routes(read(text, column="machine=M"))["A"] == [{"1": 13}, {"2": 5}]


@pytest.mark.parametrize("name", ["Rank", "Line"])
def test_a_count_against_the_order_of_the_rows_is_asked_about_under_any_heading(read, name):
    text = f"job,{name},machine,time\nA,2,Mill,5\nA,1,Saw,3\nB,1,Mill,4\nB,2,Saw,6\n"
    with pytest.raises(gsched.InputError, match=f"--column operation={name}"):
        read(text, problem="jobshop")
    assert routes(read(text, column={"operation": name})) == ROUTES


@pytest.mark.parametrize("mark", ['""""', "〃", "idem"])
def test_a_ditto_mark_repeats_the_name_above(read, mark):
    assert routes(read(f"job,step,machine,time\nA,1,Saw,3\n{mark},2,Mill,5\nB,1,Mill,4\n{mark},2,Saw,6\n")) == ROUTES


@pytest.mark.parametrize(
    ("heading", "cell", "seconds"),
    [("time (mm:ss)", "61:30", 3690), ("time (hh:mm:ss)", "1:30", 5400), ("Durée", "1h30", 5400)],
)
def test_clock_times_as_their_heading_or_country_has_them(read, heading, cell, seconds):
    assert routes(read(f"job,step,machine,{heading}\nA,1,Saw,{cell}\n", unit="seconds")) == {"A": [{"Saw": seconds}]}


@pytest.mark.parametrize("word", [" o ", "或"])
def test_or_between_machines_in_other_languages(read, word):
    shop = read(f"job,step,machine,time\nA,1,Torno{word}Fresa,3\nA,2,Fresa,5\n")
    assert routes(shop) == {"A": [{"Torno": 3, "Fresa": 3}, {"Fresa": 5}]}


@pytest.mark.parametrize("link", ["EA", "FD"])
def test_the_usual_link_of_a_project_plan_in_other_languages(read, link):
    assert arcs(read(f"ID;Name;Dauer;Vorgänger\n1;Dig;4;\n2;Pour;7;1{link}\n", machines=2)) == {("Dig", "Pour")}


@pytest.mark.parametrize(("name", "is_told"), [("Saw + Mill", True), ("Saw Mill", True), ("End Mill", False)])
def test_names_of_machines_that_are_joined_are_pointed_out(read, caplog, name, is_told):
    read(f"job,step,machine,time\n{BODY}C,10,{name},2\n")
    assert (f"'{name}' is taken as one machine" in caplog.text) == is_told
