import csv

import pytest

from gsched import catalog
from gsched.catalog import download, sets
from gsched.catalog.best_known import table
from gsched.catalog.tables import options_of
from gsched.formats import Hints


def test_the_checksums_are_those_of_the_public_files(data):
    at_hand = [entry for entry in download.downloads() if (data / entry.file).is_file()]
    assert at_hand
    assert [entry.file for entry in at_hand if not entry.is_content((data / entry.file).read_bytes())] == []


@pytest.mark.parametrize("listing", ["complete-sets.csv", "projects/complete.csv"])
def test_the_sets_are_whole_and_have_the_published_values(data, listing):
    with (data / listing).open() as file:
        for row in csv.DictReader(file):
            assert sets.listings()[row["instance"].casefold()].set == row["set"]
            if row["best_known"]:
                assert table()[row["instance"], ""][:2] == (int(row["best_known"]), row["optimal"] == "true")


def test_names_are_distinct_and_every_value_and_option_has_a_meaning():
    names = [name.casefold() for entry in download.downloads() for name in entry.instances]
    assert len(names) == len(set(names))
    assert not sets.sets().keys() & sets.listings().keys()
    assert {name for name, _ in table()} <= {listing.name for listing in sets.listings().values()}
    for options in {options for _, options in table()} | {listing.options for listing in sets.listings().values()}:
        Hints.parse(options_of(options))


def test_a_sample_says_so_wherever_it_is_named(cli, nothing_fetched, write):
    write("c.yaml", "{instances: [classic], algorithms: [heft]}")
    for command in (["instances"], ["instances", "classic"], ["fetch", "classic"], ["run", "c.yaml", "--dry-run"]):
        assert "a sample: 4 of the 123 job shops" in cli(*command, status=2 * ("fetch" in command)).output
    assert "hurink (264 instances)" in cli("instances", "hurink").stdout


def test_patterns_for_taillards_flow_shops_do_not_reach_his_job_shops():
    assert [listing.name for listing in sets.matching("ta03*")] == [f"ta03{digit}" for digit in range(10)]
    assert [listing.set for listing in sets.matching("ta0?")] == ["ta"] * 9


def best_known(name, options):
    found = catalog.load(name, Hints.parse(options_of(options))).best_known
    return found and found.value


@pytest.mark.parametrize(
    ("name", "options", "value"),
    [
        ("TA001", "", 1278),
        ("ta001", "problem=flowshop", 1278),
        ("ta001", "problem=tasks", None),
        ("ta001", "problem=jobshop", None),
        ("ta001", "no_wait=true", 1486),
        ("ta001", "no_wait=false", 1278),
        ("ta001", "blocking=true", 1374),
        ("ta001", "objective=makespan", 1278),
        ("ta001", "objective=makespan=2", None),
        ("ta001", "objective=flow_time", 14033),
        ("ta001", "objective=flow_time no_wait=true", None),
        ("no-wait-ta001", "", 1486),
        ("no-wait-ta001", "objective=flow_time", None),
        ("flow-time-ta001", "objective=makespan", 1278),
        ("nfa-4x5", "objective=max_workload", None),
        ("nfa-4x5", "due_factor=1.3", None),
        ("nfa-4x5", "machines=3", 12),  # the option does not apply, so it is the same instance
    ],
)
def test_a_best_known_value_holds_only_for_its_own_rules_and_objective(name, options, value):
    assert best_known(name, options) == value


def test_the_published_values_of_public_variants(public):
    values = {
        ("car1", "blocking=true"): None,
        ("SDST10_ta001", ""): 1330,
        ("SDST10_ta001", "blocking=true"): None,
        ("I_0.2_0.2_50_10_1", ""): 1871,
        ("I_0.2_0.2_50_10_1", "objective=makespan"): None,
        ("la01-twt1.3", "objective=late_jobs"): None,
        ("st70", ""): 20557,
        ("st70", "return_to_depot=false rounding=floor"): 19215,
        ("st70", "return_to_depot=false"): None,
        ("st70", "machines=2"): None,
        ("att532", "return_to_depot=false"): 5572131,
        ("att532", "return_to_depot=false rounding=floor"): 5572131,
    }
    assert {asked: best_known(*asked) for asked in values} == values
