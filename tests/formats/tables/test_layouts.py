import pytest

import gsched


def test_ids_and_due_dates_never_become_times(write, caplog):
    table = write("a.csv", "ID,Job,Due date,Saw,Mill,Priority,Customer\n7,A,90,1,2,3,X\n8,B,80,3,4,1,Y\n")
    assert gsched.read(table, problem="flowshop").times.tolist() == [[1, 2], [3, 4]]
    assert "'ID', 'Priority', 'Customer'" in caplog.text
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
