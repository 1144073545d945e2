"""Products, quantities, groups and efficiency, against times worked out by hand."""

import pytest

import gsched
from gsched.formats.native.writing import native_content
from gsched.formats.workbook.writing import workbook_bytes
from tests.formats.files import routes

MILLS = {"machines": ["Saw", "A", "B"], "groups": {"Mills": ["A", "B"]}}
FACTORY = MILLS | {
    "start": "2026-03-02 06:00",
    "unit": "minutes",
    "groups": {"Mills": ["A", "B"], "Benches": 2, "Solo": 1, "All": ["Mills", "Saw"]},
    "efficiency": {"B": 0.8, "Benches": 2},
    "calendars": [{"shifts": ["Mon-Fri 06:00-14:00"]}, {"machines": ["Mills"], "shifts": ["Mon-Fri 06:00-22:00"]}],
    "setups": [{"machine": "Mills", "to": "steel", "time": 9}],
    "products": [
        {
            "name": "Shaft",
            "family": "steel",
            "details": {"drawing": "D-7"},
            "operations": [
                {"step": "10", "per_piece": {"Saw": 0.5}},
                {"step": "20", "times": {"All": 10, "Saw": None}, "per_piece": {"Mills": 2}, "setup": 30},
                {"step": "30", "duration": 60, "per_piece": 1, "clock": True},
                {"step": "40", "times": {"Benches": 8}, "lag": {"Shaft:2": 500}},
            ],
        },
        {"name": "Unsold", "operations": [{"times": {"Solo": 1}, "release": "2026-03-03"}]},
    ],
    "jobs": [
        {"name": "1", "product": "Shaft", "quantity": 200},
        {"name": "2", "quantity": 2.5, "operations": [{"times": {"Saw": 1}, "per_piece": {"Saw": 2}}]},
        {"name": "3", "product": "Shaft", "family": "brass", "after": ["2"], "lag": {"1:1": 5}},
    ],
}


def only_step(operation, quantity=1, **plant):
    return routes(gsched.read(MILLS | plant | {"jobs": [{"quantity": quantity, "operations": [operation]}]}))["J1"][0]


def test_an_order_takes_the_steps_and_the_family_of_its_product():
    shop = gsched.read(FACTORY)
    assert shop.machines == ("Saw", "A", "B", "Benches 1", "Benches 2", "Solo 1")
    assert routes(shop)["1"] == [{"Saw": 100}, {"A": 410, "B": 512.5}, {None: 260}, {"Benches 1": 4, "Benches 2": 4}]
    assert routes(shop)["2"] == [{"Saw": 6}] and routes(shop)["3"][0] == {"Saw": 0.5}
    assert [shop.setups.families[family] for family in shop.families] == ["steel"] * 4 + [""] + ["brass"] * 4
    assert [shop.scale.units(setup) for setup in shop.own_setups[[1, 6]].tolist()] == [30, 30]
    assert [(a, b, shop.scale.units(lag)) for a, b, lag in shop.lags.tolist()] == [(1, 3, 500), (0, 5, 5), (6, 8, 500)]


@pytest.mark.parametrize(
    ("operation", "quantity", "efficiency", "time"),
    [
        ({"times": {"A": 10}}, 5, 3, 3.34),
        ({"per_piece": {"A": 0.000001}}, 3, 1, 0.000003),
        ({"per_piece": {"A": 0.0000001}}, 3, 1, 0.01),
        ({"per_piece": {"A": 5 / 3}}, 3, 1, 5),
        ({"times": {"A": 7}, "per_piece": 2}, 0, 0.5, 14),
    ],
)
def test_a_time_is_rounded_up_only_beyond_six_decimal_places(operation, quantity, efficiency, time):
    assert only_step(operation, quantity, efficiency={"A": efficiency}) == {"A": time}


def test_a_machines_own_entry_outranks_its_groups():
    groups = {"Mills": ["A", "B"], "All": ["Saw", "Mills"]}
    assert only_step({"times": {"B": 1, "Mills": 2, "All": 3}}, groups=groups) == {"Saw": 3, "A": 2, "B": 1}
    assert only_step({"times": {"Mills": 8}}, efficiency={"B": 1, "Mills": 2}) == {"A": 4, "B": 8}
    assert only_step({"times": {"Mills": 8, "B": None}}) == {"A": 8}


def test_a_group_stands_for_its_machines_in_every_rule():
    def plant(*names):
        stop = {"duration": 1, "earliest_end": 2, "latest_end": 9}
        return MILLS | {
            "start": "2026-03-02",
            "unit": "hours",
            "calendars": [{"machines": names, "shifts": ["Mon 06:00-14:00"], "closed": [[7, 8]]}],
            "maintenance": [stop | {"machine": name} for name in names],
            "setups": [{"machine": name, "time": 3} for name in names if name != "B"] + [{"machine": "B", "time": 4}],
            "set_up_for": dict.fromkeys(names, "oak"),
            "jobs": [{"family": "ash", "operations": [{"times": dict.fromkeys(names, 2)}]}],
        }

    assert gsched.read(plant("Mills")).fingerprint() == gsched.read(plant("A", "B")).fingerprint()


def test_convert_keeps_what_was_given(write):
    content = native_content(shop := gsched.read(FACTORY))
    assert {key: content[key] for key in ("machines", "groups", "efficiency", "setups")} == {
        key: FACTORY[key] for key in ("machines", "efficiency", "setups")
    } | {"groups": FACTORY["groups"] | {"All": ["Saw", "Mills"]}}
    assert content["products"] == FACTORY["products"] and content["calendars"] == FACTORY["calendars"]
    assert content["jobs"][:2] == FACTORY["jobs"][:2]
    for copy in (gsched.read(content), gsched.read(write("a.xlsx", workbook_bytes(shop, "a.xlsx")))):
        assert copy.fingerprint() == shop.fingerprint() and native_content(copy)["jobs"] == content["jobs"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"jobs": [{"product": "Shoft"}]}, r"jobs\[1\].*unknown product 'Shoft'; did you mean 'Shaft'"),
        ({"jobs": [{"product": "Shaft", "operations": [[1] * 6]}]}, "remove `operations`, or `product`"),
        ({"jobs": [{"name": "bare"}]}, "neither `operations` nor a `product`"),
        ({"jobs": [{"product": "Shaft", "quantity": -1}]}, "a quantity from 0"),
        ({"efficiency": {"A": 0}}, "an efficiency above 0"),
        ({"groups": FACTORY["groups"] | {"Mills": ["A", "C"]}}, r"groups.Mills.*unknown machine 'C'"),
        ({"groups": FACTORY["groups"] | {"Mills": ["A", "All"]}}, "contains itself"),
        ({"groups": FACTORY["groups"] | {"Benches": 10**6}}, "more than the limit"),
        ({"groups": FACTORY["groups"] | {"X": ["A", "Saw"]}, "efficiency": {"X": 2, "Mills": 3}}, "efficiency of A"),
        ({"jobs": [{"operations": [{"duration": 1, "times": {"A": 1}}]}]}, "both on machines and on none"),
        ({"jobs": [{"operations": [{"duration": 1, "setup": 2}]}]}, "no machine to set up"),
        ({"jobs": [{"operations": [{"times": {"A": 1}, "clock": True}]}]}, "remove `clock`"),
        ({"jobs": [{"operations": [{"duration": 1, "lag": {"nobody": 1}}]}]}, "unknown predecessor 'nobody'"),
        ({"products": [{"name": "P", "operations": [{"duration": 1, "after": ["2"]}]}]}, "follows only its own"),
    ],
)
def test_faults_are_named(change, message):
    with pytest.raises(gsched.InputError, match=message):
        gsched.read(FACTORY | change)


def test_a_machine_may_still_be_called_duration():
    assert routes(gsched.read({"machines": ["duration"], "jobs": [{"operations": [{"duration": 3}]}]})) == {
        "J1": [{"duration": 3}]
    }


TWO_GROUPS = {"machines": ["A", "B", "C"], "groups": {"G": ["A", "B"], "H": ["B", "C"]}}


def on_b(**keys):
    return gsched.solve(TWO_GROUPS | {"tasks": [{"times": {"B": 2}, "family": "f"}]} | keys, "greedy").objective


def test_groups_of_one_size_may_say_the_same():
    calendars = [{"machines": [group], "shifts": ["06:00-14:00"]} for group in "GH"]
    assert on_b(start="2026-03-02 00:00", unit="hours", calendars=calendars) == 8
    assert on_b(setups=[{"machine": group, "time": 9} for group in "GH"]) == 11
    with pytest.raises(gsched.InputError, match="two set-up rules"):
        on_b(setups=[{"machine": "G", "time": 9}, {"machine": "H", "time": 8}])


def test_a_machine_may_be_set_up_for_nothing_though_its_group_is():
    assert on_b(setups=[{"time": 9}], set_up_for={"G": "f"}) == 2
    assert on_b(setups=[{"time": 9}], set_up_for={"G": "f", "B": None}) == 11


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"groups": {"A": ["B"]}}, "'A' names both a group and a machine"),
        ({"groups": {"G": ["G"]}}, "'G' names both a group and a machine"),
        ({"products": [{"name": "Unsold", "operations": [{"duration": 1, "times": {"A": 1}}]}]}, "keep one kind"),
        ({"efficiency": {"B": 80}}, "write 0.8 or 80%"),
        ({"tasks": [{"times": {"A": 1, "B": None}, "per_piece": {"B": 2}}]}, "both a time and null for B"),
        ({"tasks": [{"per_piece": {"B": 2}, "quantity": 10**15}]}, r"tasks\[1\].*correct its quantity"),
    ],
)
def test_what_has_two_readings_is_refused(keys, cause):
    with pytest.raises(gsched.InputError, match=cause):
        on_b(**keys)


def test_a_percentage_a_long_time_and_a_series_by_group():
    assert on_b(efficiency={"B": "80%"}) == 2.5
    assert on_b(efficiency={"B": 3}, tasks=[{"per_piece": {"B": 1}, "quantity": 10**9}]) == 333333333.34
    assert on_b(tasks=[{"times": pytest.importorskip("pandas").Series({"G": 4, "C": 7})}]) == 4
