import io

import numpy as np
import openpyxl
import pytest

import gsched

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


def workbook(rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


def cells(text):
    return [
        [float(c) if c.replace(".", "").isdigit() else c or None for c in line.split(",")] for line in text.splitlines()
    ]


@pytest.mark.parametrize(
    ("content", "meant"),
    [
        (PLANNER, PLANNED),
        *(
            (PLANNER.encode(encoding), PLANNED)
            for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac_roman")
        ),
        (PLANNER.replace("\n", "\r"), PLANNED),
        (PLANNER.replace(",", "\t").replace("\n", "\r\n"), PLANNED),
        ("sep=;\n" + PLANNER.replace(",", ";").replace(".", ","), PLANNED),
        ("Week 12,,,\n\n" + PLANNER.replace(",", " , ").replace("\n", "\n,,,\n"), PLANNED),
        (PLANNER.replace("job,operation", "JOB,Operation").replace("earliest_end", "Earliest End (h)"), PLANNED),
        ("\n".join(",".join(line.split(",")[::-1]) + ",9" for line in PLANNER.splitlines()), PLANNED),
        (PLANNER + "Bank,1,Mill,\u2014,,\n", PLANNED),
        (workbook([["Plan"], [], *cells(PLANNER)]), PLANNED),
        (PLANNER.replace("Tür 17,2,Mill", "TU\u0308R  17.,2,mill"), PLANNED),
        (PLANNER.encode().replace("Bank,1,Säge".encode(), "Bank,1,Säge".encode("cp1252")), PLANNED),
        (TASKS, TASKED),
        ("Monday's tasks\n" + TASKS.replace("-", "\u2013").replace(" ", "\t").replace(".", ","), TASKED),
        (TASKS.replace(".", ","), TASKED),
        ("task,M1,M2,after\nT1,4,6,\nT2,-,3,T1\nT3,5,2.5,T1; T2\n", TASKED),
        ("2 3\n2 4 6\n3 2.5 4\n", MATRIX),
        ("2 3\n2 3\n4 2,5\n6 4\n", MATRIX),
        ("2;3;\n2;4;6\n3;2,5;4\n", MATRIX),
        ("2,3,\n2,4,6\n3,2.5,4\n", MATRIX),
        (workbook(cells("2,3\n2,4,6\n3,2.5,4")), MATRIX),
        ("problem: flowshop\ntimes:\n\t- [02, 4, 6e0]\n\t- [3, 25e-1, '4']\n", MATRIX),
    ],
    ids=range(26),
)
def test_files_as_people_save_them(write, content, meant):
    assert gsched.read(write("file", content)).fingerprint() == gsched.read(meant).fingerprint()


def test_a_cyrillic_code_page(write):
    assert gsched.read(write("a.csv", "job,machine,duration\nA,Пила,1\n".encode("cp1251"))).machines == ("Пила",)


def test_yaml_traps_give_what_was_meant(write):
    text = "problem: tasks\nmachines: [no, 007]\ntasks:\n- {name: 1.10, times: {no: 010, 007: 1e-3}}\n"
    shop = gsched.read(write("a.yaml", text))
    assert (shop.machines, shop.job_names, shop.option_times.tolist()) == (("no", "007"), ("1.10",), [10_000, 1])


def test_ids_and_due_dates_never_become_times(write, caplog):
    table = write("a.csv", "ID,Job,Due date,Saw,Mill,Priority,Customer\n7,A,90,1,2,3,X\n8,B,80,3,4,1,Y\n")
    assert gsched.read(table, problem="flowshop").times.tolist() == [[1, 2], [3, 4]]
    assert "'ID', 'Due date', 'Priority', 'Customer'" in caplog.text
    assert gsched.solve(gsched.read(table, problem="tasks"), "exact").objective == 3


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("job;machine;duration\nA;M;1,125\n", [1.125]),
        ("job;machine;duration\nA;M;1.125\nB;M;0,5\n", [1125, 0.5]),
        ('job,machine,duration\nA,M,"1,125"\nB,M,"2,000.5"\n', [1125, 2000.5]),
        ('job,machine,duration,after,day\n1,M,1.125,,1.2.2026\n2,M,1,,\n3,M,2,"1,2",\n', [1.125, 1, 2]),
        ("Auftrag,Press no 2,after\n1,4,\n2,5,\n3,6,\n", [4, 5, 6]),
    ],
)
def test_numbers_mean_what_their_file_shows(write, text, times):
    shop = gsched.read(write("a.csv", text))
    assert [shop.scale.units(ticks) for ticks in shop.option_times.tolist()] == times


def test_operations_follow_their_numbers_and_predecessors(write):
    text = "job,operation,machine,duration,release,after\nA,20,M,1,,\nA,3,N,2,5,\nB,1,N,1,,A:3\nC,1,M,1,,A\n"
    shop = gsched.read(write("a.csv", text))
    assert (shop.option_times.tolist(), shop.releases.tolist()) == ([2, 1, 1, 1], [5, 0, 0, 0])
    assert shop.arcs[:, :2].tolist() == [[0, 1], [0, 2], [1, 3]]


def test_places(write):
    result = gsched.solve(write("a.csv", "name,x,y,service\nfarm,-3,4,1\nDepot,0,0,\nmill,-3,5.5,2\n"), "exact")
    assert [(row.job, row.start, row.end) for row in result.schedule] == [
        ("farm", 5, 6),
        ("mill", 7.5, 9.5),
        (None, 15.765, 15.765),
    ]


@pytest.mark.parametrize(
    "layout", [f"{a}{b}_{c}" for a in ("UPPER", "LOWER") for b in ("", "_DIAG") for c in ("ROW", "COL")]
)
def test_every_tsplib_triangle(write, layout):
    matrix = np.array([[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]])
    pairs = [(i, j) if "ROW" in layout else (j, i) for i in range(4) for j in range(4)]
    numbers = [
        matrix[i, j] for i, j in pairs if (i == j and "DIAG" in layout) or (i != j and (i < j) == ("UPPER" in layout))
    ]
    header = f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n"
    assert (gsched.read(write("a.tsp", header + "\n".join(map(str, numbers)))).travel[0] == matrix).all()


@pytest.mark.parametrize(
    ("kind", "rounding", "trip"), [("EUC_2D", None, 4), ("EUC_2D", "floor", 3), ("CEIL_2D", None, 4)]
)
def test_tsplib_rounding(write, kind, rounding, trip):
    path = write("a.tsp", f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1 0 0\n2 2 3\n")
    assert gsched.solve(gsched.read(path, rounding=rounding)).schedule[0][1:5] == ("2", 1, "E1", trip)


LAUGHS = "a0: &a0 [1, 1, 1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(12))
NATIVE = "problem: tasks\nmachines: 2\ntasks:\n- {name: a, times: [1, 2]}\n"


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.txt", "tasks 2 machines 1\n1 : 2\n1 : 1\n", r"line 3: .*cycle: T1 -> T2 -> T1"),
        ("a.txt", "tasks 2 machines 1\n1\n1 : 7\n", "line 3: unknown predecessor 7"),
        ("a.txt", "tasks 2 machines 2\n1 1\n- -\n", "line 3: no machine can run T2"),
        ("a.txt", "tasks 2 machines 2\n1\n1 1\n", "line 2: T1 has 1 time; give 2"),
        ("a.txt", "tasks 2 machines 2\n1 1\n1 -4\n", "line 3: the time -4 is negative"),
        ("a.txt", "tasks 1 machines 2\n1 1\n1 4\n", "line 3: there are more rows"),
        ("a.txt", "3 4\n1 2 3 4\n1 2 3\n1 2 3 4\n", "line 3: the row of job 2 should have 4 numbers, but has 3"),
        ("a.txt", "3 4\n1 2 3 4\n1 2 x 4\n1 2 3 4\n", "line 3: 'x' is not a number"),
        ("a.txt", "3 4\n1 2 3 4\n1 2 3 4\n", "the file ends where the row of job 3"),
        ("a.txt", "3 2\n1 2\n1 2\n", "two readings|more than one reading|file ends"),
        ("a.txt", "3 3\n1 2 3\n4 5 6\n7 8 9\n", "--format job-rows .* --format machine-rows"),
        ("a.txt", "1000000000 5\n1 2 3 4 5\n", "line 1: .*limit of 1,000,000"),
        ("a.fjs", "2 2 1\n1 1 1 5\n2 1 1 5 1 2\n", "line 3: the row of job 2 is too short"),
        ("a.fjs", "2 2 1\n1 1 1 5\n1 1 3 5\n", "line 3: a machine should be"),
        ("a.csv", "job,Saw,Mill\nA,1,2\nB,3,4\n", "--problem flowshop .* --problem tasks"),
        (
            "a.csv",
            "job,operation,machine,duration\nA,1,Saw,1:30\n",
            "line 2, column 'duration': '1:30' is not a number",
        ),
        ("a.csv", "job,operation,machine,duration\nA,1,Saw,1,5\n", "line 2: 5 cells under 4 headings"),
        ("a.csv", "job;operation;machine;duration\nA;1;Saw;1.250\n", "line 2.*may be 1250 or a decimal"),
        ("a.csv", "job,operation,machine,duration\nA,1,Saw,1\nA,1,Saw,2\n", "line 3: .* already has a row for Saw"),
        ("a.csv", "job,machine,duration,after\nOrder,Saw,1,\nB,Saw,2,Ordre\n", "line 3.*did you mean 'Order'"),
        ("a.csv", "machine,A,B\nSaw,1,2\nMill,3,4\n", "a row for each machine"),
        ("a.csv", "job,operation,machine\nA,1,Saw\n", "'duration' is missing"),
        (
            "a.yaml",
            NATIVE + "- {name: b, times: [1, 2], after: [c]}\n",
            r"line 5 \(tasks\[2\]\): unknown predecessor 'c'",
        ),
        ("a.yaml", NATIVE + "- {name: b, times: [1, 2], after: [b]}\n", "line 5.*cycle"),
        ("a.yaml", NATIVE + "- {name: b, times: [null, null]}\n", "line 5.*no machine can run b"),
        ("a.yaml", NATIVE + "- {name: b, times: [1]}\n", "line 5.*has 1 time; give 2"),
        ("a.yaml", NATIVE + "- {name: b, times: [1, -1]}\n", "line 5.*negative"),
        ("a.yaml", NATIVE + "- {name: b, times: [1, 1:30]}\n", "line 5.*'1:30' is not a number"),
        ("a.yaml", NATIVE + "- {name: b, times: [1, 1], relase: 1}\n", "line 5.*did you mean 'release'"),
        ("a.yaml", NATIVE + "- {name: a, times: [1, 1]}\n", "'a' is used 2 times"),
        ("a.yaml", NATIVE + "machines: 3\n", "line 5: the key 'machines' appears twice"),
        ("a.yaml", NATIVE.replace("machines: 2", "machines: 1000000000"), "line 2.*limit"),
        ("a.yaml", LAUGHS, "aliases expand past"),
        ("a.yaml", "times: " + "[" * 5000, "nested more than"),
        ("a.json", "[" * 100_000, "nested more than"),
        (
            "a.json",
            '{"problem": "flowshop",\n"times": [[1]],\n"times": [[2]]}',
            "line 3: the key 'times' appears twice",
        ),
        ("a.tsp", "DIMENSION: 1000000000\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n", "line 1: .*limit"),
        ("a.tsp", "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n", "calls for 9 numbers"),
        (
            "a.xlsx",
            workbook([["job", "machine", "duration"], ["A", "Saw", "=1+1"]]),
            "formula in C2 has no stored value",
        ),
        ("a.xlsx", b"PK\x03\x04 cut short", "cannot open"),
        ("a.txt", "", "empty"),
        ("a.png", b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "not a text file"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value and len(value) < 70 else "",
)
def test_bad_input_names_the_place_and_the_cause(write, name, content, message):
    with pytest.raises(gsched.InputError, match=message) as error:
        gsched.read(write(name, content))
    assert name in str(error.value)
