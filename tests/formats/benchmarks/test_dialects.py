import json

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
        "#++++\n# instance 7, of 3 jobs\n3 2\n1 30 0 22\n0 17 1 27\n1 12 0 16\n",
        "  3  2  12345  6789  80  70\nTimes\n30 22\n17 27\n12 16\nMachines\n2 1\n1 2\n2 1",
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


@pytest.mark.parametrize("matrix", ["0 3 4\n3 0 5\n4 5 0\n" * 3, "0 3\n4 0\n", "6 3 4\n" * 3])
def test_set_ups_after_the_jobs_are_not_maintenance(read, matrix):
    with pytest.raises(gsched.InputError, match=r"line 4: .* set-up times"):
        read(FJS + matrix)


def test_a_matrix_that_happens_to_fit_as_maintenance_is_asked_about(read):
    text = "4 2\n" + "1 1 1 25\n1 1 2 25\n" * 2 + "1 2 3 9\n1 1 4 8\n"
    with pytest.raises(gsched.InputError, match=r"set-up times.*--format fjs"):
        read(text)
    assert len(read(text, format="fjs").maintenance) == 2


@pytest.mark.parametrize("end", ["", " -1 -1"])
def test_routes_of_unequal_length_that_come_back_to_a_machine(read, end):
    rows = ["0 31 2 17 0 25 1 12 2 40", "1 19", "2 11 2 23 0 14"]
    shop = read("3 3\n" + "".join(f"{row}{end}\n" for row in rows))
    numbers = list(map(int, " ".join(rows).split()))
    assert (shop.option_machines.tolist(), shop.option_times.tolist()) == (numbers[::2], numbers[1::2])
    assert list(map(len, routes(shop).values())) == [5, 1, 3]


def test_each_instance_between_banners_goes_by_its_name(write):
    block = " ++++++++\n\n instance {}\n\n ++++++++\n A 3x2 shop, also called (no6)\n{}"
    texts = {"small": "1 2\n1 5 0 6\n", "larger": "3 2\n1 30 0 22\n0 17 1 27\n1 12 0 16\n"}
    path = write("a.txt", "".join(block.format(*each) for each in texts.items()))
    assert list(routes(gsched.read(f"{path}:larger")).values()) == SHOP
    with pytest.raises(gsched.InputError, match=r"2 instances.*small, larger"):
        gsched.read(path)


FLEXIBLE = [[{"M1": 14, "M3": 9}, {"M2": 21}], [{"M3": 8}, {"M1": 13, "M2": 0}]]
NESTED = [[[{"machine": int(m[1]) - 1, "processing": t} for m, t in step.items()] for step in job] for job in FLEXIBLE]


@pytest.mark.parametrize(
    "text",
    [
        "2 3\n2 2 0 14 2 9 1 1 21\n2 1 2 8 2 0 13 1 0\n",
        "2 3 1\r\n2 2 1 14 3 9 1 2 21\r\n2 1 3 8 2 1 13 2 0\r\n",
        "2\t3\t1.5\n 2  2 1 14 3 9   1 2 21 \n 2  1 3 8   2 1 13 2 0",
        json.dumps({"name": "a", "machines": 3, "jobs": NESTED}),
    ],
)
def test_one_flexible_shop_in_many_layouts(read, text):
    assert list(routes(read(text)).values()) == FLEXIBLE


def test_a_window_around_the_whole_task_becomes_one_on_its_end(read):
    assert read(FJS + "1 6 10 30\n2 1 0 4 3 7 10\n").maintenance == ((0, 6, 16, 30), (1, 1, 1, 4), (1, 3, 10, 10))


def test_the_matrices_of_a_shop_with_maintenance(read):
    sizes, eligible = "title\n2\n\n3\n\n2 2\n\n0 2 1\n\n", "T F T\nF T F\n\nF F T\nT T F\n\n"
    shop = read(sizes + eligible + "14 0 9\n0 21 0\n\n0 0 8\n13 0 0\n\n1 2 3\n4 15 6\n7 18 9\n")
    assert list(routes(shop).values()) == FLEXIBLE
    assert shop.maintenance == ((1, 1, 4, 7), (1, 2, 15, 18), (2, 3, 6, 9))
