import pytest

import gsched
from tests.formats.files import routes

SHOP = [[{"M2": 30}, {"M1": 22}], [{"M1": 17}, {"M2": 27}], [{"M2": 12}, {"M1": 16}]]
FJS = "2 2\n2 1 1 25 2 1 32 2 24\n1 1 2 21\n"


@pytest.fixture
def read(write):
    return lambda text, **options: gsched.read(write("a.txt", text), **options)


@pytest.mark.parametrize(
    "text",
    [
        "3 2\n1 30 0 22 -1 -1\n0 17 1 27 -1 -1\n1 12 0 16 -1 -1\n",
        "3 2\nJob 1: 2 30 1 22\nJob 2: 1 17 2 27\nJob 3: 2 12 1 16\n",
        "3\t2\nshaft\t1\t30\t0\t22\nhub\t0\t17\t1\t27\naxle\t1\t12\t0\t16\n",
        "3 2\n1 1 30 0 22\n2 0 17 1 27\n3 1 12 0 16\n",
        "3 2\n2 1 30 0 22\n2 0 17 1 27\n2 1 12 0 16\n",
        "# machines jobs\n2 3\n1 30 0 22\n0 17 1 27\n1 12 0 16\n",
        "machines: 2\njobs: 3\n1 30 0 22\n0 17 1 27\n1 12 0 16\n",
        "3 2\n1 30\n0 22\n0 17\n1 27\n1 12\n0 16\n",
        "3 2\n1 2 1 22\n1 1 2 30\n2 1 1 17\n2 2 2 27\n3 1 2 12\n3 2 1 16\n",
        "3 2 1\n2 1 2 30\n1 1 22\n2 1 1 17\n1 2 27\n2 1 2 12\n1 1 16\n",
        "3 2\n2\n1 2 30\n1 1 22\n2\n1 1 17\n1 2 27\n2\n1 2 12\n1 1 16\n",
        "% by hand\nn = 3; m = 2;\nd = [| 30, 22\n | 17, 27\n | 12, 16 |];\nmc = [| 2, 1 | 1, 2 | 2, 1 |];\n",
        "n=3; k=2;\nb = array2d(1..n, 0..k-1, [30,22,17,27,12,16]);\na = array2d(JOBS, 1..k, [1,0,0,1,1,0]);",
        "tasks = [1..2, 3..4, {5,6}]; optts = [1..1, 2..2, 3..3, 4..4, 5..5, 6..6];\n"
        "optt_mach = [2,1,1,2,2,1]; optt_dur = [30,22,17,27,12,16];",
    ],
)
def test_one_job_shop_in_many_layouts(read, text):
    assert list(routes(read(text)).values()) == SHOP


def test_two_columns_under_two_words_are_no_table(read):
    assert read("n m\n3 2\n3 8\n9 3\n9 7\n", problem="flowshop").times.tolist() == [[3, 8], [9, 3], [9, 7]]


def test_names_before_the_rows_are_kept(read):
    assert read("2 2\nshaft 1 30 0 22\nhub 0 17\n").job_names == ("shaft", "hub")
    assert read("2 3\nshaft 1 2 3\nhub 4 5 6\n").job_names == ("shaft", "hub")
    assert read("3 2\nSaw 1 2 3\nMill 4 5 6\n").machines == ("Saw", "Mill")


@pytest.mark.parametrize(
    "caption", ["m n", "number of machines, number of jobs", "#Maschinen #Aufträge", "n_machines n_jobs"]
)
def test_a_caption_puts_the_machines_first(read, caption):
    assert read(f"{caption}\n2 3\n1 2 3\n4 5 6\n").times.tolist() == [[1, 4], [2, 5], [3, 6]]


@pytest.mark.parametrize(
    ("text", "operations"),
    [("5 2\n" + "0 11 1 12\n" * 2 + "0 11\n" + "1 11 0 12\n" * 2, 9), ("3 4\n0 11 1 12\n2 13 3 14\n1 15 2 16\n", 6)],
)
def test_routes_that_might_be_something_else_need_the_format(read, text, operations):
    with pytest.raises(gsched.InputError, match="--format orlib"):
        read(text)
    assert read(text, format="orlib").size["operations"] == operations


@pytest.mark.parametrize("matrix", ["0 3 4\n3 0 5\n4 5 0\n" * 2, "0 3\n4 0\n", "6 3 4\n" * 3])
def test_set_ups_after_the_jobs_are_not_maintenance(read, matrix):
    with pytest.raises(gsched.InputError, match=r"line 4: .* set-up times"):
        read(FJS + matrix)


def test_a_matrix_that_happens_to_fit_as_maintenance_is_asked_about(read):
    text = "4 2\n" + "1 1 1 25\n1 1 2 25\n" * 2 + "1 2 3 9\n1 1 4 8\n"
    with pytest.raises(gsched.InputError, match=r"set-up times.*--format fjs"):
        read(text)
    assert len(read(text, format="fjs").maintenance) == 2


def test_the_public_routes_of_unequal_length(data):
    for name in ("bel00.txt", "dct-long-100-10000-1.txt"):
        _, *rows = (data / "jobshop-hard" / name).read_text().strip().splitlines()
        numbers = [int(word) for row in rows for word in row.split() if word != "-1"]
        shop = gsched.read(data / "jobshop-hard" / name)
        assert (shop.option_machines.tolist(), shop.option_times.tolist()) == (numbers[::2], numbers[1::2])
