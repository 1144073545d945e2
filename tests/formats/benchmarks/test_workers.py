import csv

import pytest

import gsched
from gsched.catalog import sets
from gsched.core.errors import InputError
from gsched.formats.native.writing import native_content


def test_a_job_shop_with_workers(write):
    content = native_content(gsched.read(write("a.fjs", "1 2 3\n2 2 1 2 1 5 3 7 2 1 2 4 1 2 1 3 9\n")))
    assert content["jobs"][0]["operations"] == [{"M1": {"W1": 5, "W3": 7}, "M2": {"W2": 4}}, {"M2": {"W3": 9}}]


def test_one_that_also_adds_up_as_a_plain_one_is_asked_about(write):
    path = write("a.fjs", "1 4 4\n2 1 2 2 4 3 3 4 1 1 1 2 3\n")
    with pytest.raises(InputError, match=r"--format fjs for .* or --format fjs-workers"):
        gsched.read(path)


def test_the_published_files_and_values(data):
    with (data / "workers/best.csv").open() as file:
        for row in csv.DictReader(file):
            shop = gsched.read(data / "workers" / row["file"])
            sizes = *shop.size.values(), len(shop.people.workers)
            assert sizes == tuple(int(row[key]) for key in ("jobs", "machines", "operations", "workers"))
            assert sets.listings()[f"w-{row['name'].casefold()}"].set == "workers"
    assert len(sets.find_set("workers").members) == 402
