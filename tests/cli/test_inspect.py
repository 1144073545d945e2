import json

TABLE = "Week 12\nPart,Seq,machine,time,Customer\nA,10,Saw,3,Acme\nA,20,Mill,5,Acme\nA,20,Saw,6,Acme\n"


def test_inspect_shows_what_was_understood(cli, write):
    shown = json.loads(cli("inspect", write("a.csv", TABLE), "--json").stdout)
    assert (shown["format"], shown["encoding"], shown["size"]["operations"]) == ("planner", "utf-8", 2)
    assert [column["role"] for column in shown["columns"]] == ["job", "operation", "machine", "duration", "extra"]
    assert shown["left_out"] == ["1 row above the header", "the column 'Customer'"]
    assert "A takes 3 on Saw, then 6 on Saw or 5 on Mill" in cli("inspect", "a.csv").stdout


def test_inspect_shows_the_columns_before_a_question(cli, write):
    result = cli("inspect", write("a.csv", TABLE), "--ignore", "Seq", status=2)
    assert "ignored" in result.stdout and "--problem jobshop" in result.stderr


def test_inspect_takes_every_problem(cli):
    assert "J1 takes 54 on M1, then 79 on M2" in cli("inspect", "ta001").stdout
    assert "from the depot" in cli("inspect", "service-round").stdout


def test_solve_says_how_a_table_was_read(cli, write):
    lines = cli("solve", write("a.csv", TABLE), "--alg", "exact").stdout.splitlines()
    assert ["job = Part; operation = Seq; machine" in line for line in lines if line.startswith("read as")] == [True]
