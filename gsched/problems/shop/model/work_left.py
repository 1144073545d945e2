"""The same shop, in which work that is partly done takes only the time that is left."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from gsched.core import limits
from gsched.core.errors import InputError
from gsched.core.progress import Report
from gsched.core.units import Exact, Scale
from gsched.problems.shop.model.expansion import rounded_time
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.rescaling import fine_enough


def quantity_of(shop: Shop, job: str) -> Decimal | None:
    row = shop.labels.factory and shop.labels.factory.jobs.get(job)
    return None if not row or row.quantity is None else Decimal(row.quantity)


def time_left(shop: Shop, report: Report, ticks: int) -> Exact:
    """In the user's units, of work that takes so long in full. `remaining` is the same on any machine."""
    if report.remaining is not None:
        if report.remaining > shop.scale.units(limits.HORIZON):
            raise InputError("what remains is beyond the limit for the horizon; correct it", report.where)
        return Scale().exact_ticks(report.remaining)
    made, quantity = Decimal(str(report.made or 0)), quantity_of(shop, report.job)
    if quantity is None and made > 1:
        cause = f"{made:f} are made, but {report.job} has no quantity"
        raise InputError(f"{cause}; give it one, or give the time that is left as `remaining`", report.where)
    whole = quantity or Decimal(1)
    return Fraction(rounded_time(ticks * max(whole - made, Decimal()), whole * shop.scale.ticks_per_unit))


def with_work_left(shop: Shop, reports: Mapping[int, Report]) -> Shop:
    """`reports` are by operation. A time that depends on the worker is cut alike."""
    if not reports:
        return shop
    options = {node: range(*shop.first_option[node : node + 2]) for node in reports}
    by_option = {
        option: time_left(shop, report, shop.option_times.item(option))
        for node, report in reports.items()
        for option in options[node]
    }
    by_pair = {
        (node, machine, worker): time_left(shop, report, time)
        for node, report in reports.items()
        for machine, own in shop.people.pair_times[shop.pairs[node]].items()
        for worker, time in own.items()
    }
    shop = fine_enough(shop, [*by_option.values(), *by_pair.values()])
    times, pairs, transfers = shop.option_times.copy(), shop.pairs.copy(), shop.transfers.copy()
    times[list(by_option)] = list(map(shop.scale.ticks, by_option.values()))
    pair_times: dict[int, dict[int, dict[int, int]]] = {}
    for (node, machine, worker), time in by_pair.items():
        pair_times.setdefault(node, {}).setdefault(machine, {})[worker] = shop.scale.ticks(time)
    pairs[list(pair_times)] = range(len(shop.people.pair_times), len(shop.people.pair_times) + len(pair_times))
    for row in (row for row in transfers if row[0] in reports):  # the last transfer is a larger share of what is left
        left, whole = (each.item(options[row[0]][0]) for each in (times, shop.option_times))
        share = Fraction(int(row[1]) * whole, int(row[2]) * left) if 0 < left < whole else Fraction(*row[1:3].tolist())
        row[1:3] = min(share, Fraction(1)).limit_denominator(limits.HORIZON).as_integer_ratio()
    people = replace(shop.people, pair_times=(*shop.people.pair_times, *pair_times.values()))
    return replace(shop, option_times=times, pairs=pairs, people=people, transfers=transfers)
