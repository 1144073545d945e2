import pytest

import gsched
from tests.formats.files import workbook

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
