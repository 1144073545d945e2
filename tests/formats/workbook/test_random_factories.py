"""Random factories as one to five tables. Each is read as meant, at once or after the flags that are asked for."""

import random
import re
import shlex
from collections import Counter

import gsched
from tests.formats.factories import Factory, saved
from tests.formats.files import routes

FLAG = re.compile(r"--(column|ignore|table) ('[^']*'|[^\s,]+)")
# The roles that a flag may rightly give a column, where that is not just its own.
ALSO = {
    "name": {"machine"},
    "product": {"product", "job"},
    "setup": {"setup", "duration"},
    "per_piece": {"per_piece", "duration"},
}
ALSO |= {"rate": {"rate"}}


def is_true(tables, option, value):
    role, _, name = value.rpartition("=")
    if option == "table":
        return any(
            table.title == name and role in (table.role, "operations" * (table.role == "routings")) for table in tables
        )
    meant = [
        own
        for table in tables
        for heading, own in zip(table.headings, table.roles, strict=True)
        if name in (heading, f"{table.title}.{heading}")
    ]
    return bool(meant) and all(own is None if option == "ignore" else role in ALSO.get(own, {own}) for own in meant)


def read_with_answers(source, tables):
    """Answers each question with the first true flag that it offers."""
    options = {"column": [], "ignore": [], "table": []}
    for questions in range(9):
        try:
            given = {name: values or None for name, values in options.items()}
            return gsched.read(source, objective="tardiness", unit="minutes", **given), questions
        except gsched.InputError as error:
            offered = [(option, shlex.split(value)[0]) for option, value in FLAG.findall(str(error))]
            true = [flag for flag in offered if is_true(tables, *flag) and flag[1] not in options[flag[0]]]
            assert true, f"{error}\n{options}"
            options[true[0][0]].append(true[0][1])
    raise AssertionError("the questions do not end")


def meaning_of(shop):
    units, steps = shop.scale.units, routes(shop)
    setups = dict(zip(shop.operations, map(units, shop.own_setups.tolist()), strict=True))
    links = [(shop.operations[before][0], shop.operations[after][0]) for before, after, _ in shop.arcs.tolist()]
    return {
        job: (
            None if due is None else units(due),
            {before for before, after in links if after == job != before},
            [(setups[job, number], times) for number, times in enumerate(steps[job], 1)],
        )
        for job, due in zip(shop.job_names, shop.due_dates(), strict=True)
    }


def check(seed, folder):
    rng = random.Random(seed)
    tables = (factory := Factory(rng)).tables()
    shop, questions = read_with_answers(saved(tables, folder / str(seed), rng), tables)
    assert meaning_of(shop) == factory.meaning, seed
    made = {
        name: shop.setups.families[shop.families[first]]
        for name, first in zip(shop.job_names, shop.first_operation, strict=False)
    }
    for before, after in factory.changes:
        for job in (job for job, (product, *_) in factory.orders.items() if product == after):
            cell = 0, shop.setups.families.index(before), shop.setups.families.index(made[job])
            assert shop.scale.units(int(shop.setups.tables[cell])) == factory.changes[before, after], seed
    return len(tables), questions


def test_a_factory_is_read_as_it_is_or_asks(tmp_path):
    outcomes = [check(seed, tmp_path) for seed in range(250)]
    assert set(Counter(count for count, _ in outcomes)) == {1, 2, 3, 4, 5}
    assert sum(not questions for _, questions in outcomes) > len(outcomes) / 3
