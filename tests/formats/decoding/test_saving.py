import pytest

import gsched
from tests.formats.files import MATRIX, PLANNED, PLANNER, TASKED, TASKS, cells, workbook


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
