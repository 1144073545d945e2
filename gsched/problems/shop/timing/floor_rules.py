"""Workers, batches and overlap as the kernels see them. `floor` applies them."""

from collections import Counter
from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from gsched.core import limits
from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.problems.shop.model.calendars import ALWAYS_OPEN
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.people import ANYONE, Crew, Skill, joined, places_in
from gsched.problems.shop.model.workable import usable_modes
from gsched.problems.shop.timing.open_time import CalendarTables, open_time_of

NONE = -1
MARKS = 63  # a set of workers is a word with a bit for each. Beyond so many they share bits, which only blurs a wish


def _fields(*names: str) -> np.dtype:
    return np.dtype([(name, np.int64) for name in names])


# `mark` is that of the worker whose time it is. The parts are the work on the first transfer out, and on the last in.
MODE = _fields("time", "crew", "mark", "first_part", "last_part")
# Members of a load have one `kin`. The rest is as in `Shop.transfers`.
OPERATION = _fields("size", "kin", "setup_crew", "giver", "wait", "until")
STATION = _fields("oven", "capacity", "last_open")  # of a machine; `oven` counts those with a capacity, or is NONE
PLACE = _fields("skill", "share", "first", "end")  # in a crew; it can be filled by `qualified[first:end]`


@bundle
class Crews(NamedTuple):
    first_place: Array  # crew c owns places first_place[c] to first_place[c + 1] - 1. Crew 0 has none
    places: Array
    qualified: Array
    able: Array  # [skill, worker]
    rotas: Array  # by worker: their calendar, of the distinct ones
    ranks: Array  # likewise: the higher, the more other work waits for them
    presence: CalendarTables  # by rota, as is the next
    last_present: Array
    regular_from: int  # from then on, what a whole week cannot staff is never staffed
    week: int


@bundle
class FloorRules(NamedTuple):
    first_mode: Array  # by option; the quickest comes first
    modes: Array
    operations: Array
    stations: Array
    covers: Array  # [crew, other]: whether the first has all that the other needs. Only for the crews of ovens
    crews: Crews
    bookings: Array  # rows of (start, end, worker, share), of work already begun
    most_rows: int  # of staffing in a schedule; a stretch lasts a tick or more


def mark_of(worker: int) -> int:
    return 0 if worker == ANYONE else 1 << worker % MARKS


def floor_rules_of(shop: Shop) -> FloorRules:
    people, owners = shop.people, shop.option_operations.tolist()
    usable = zip(shop.modes, usable_modes(shop), strict=True)
    modes = [[mode for mode, is_usable in zip(*each, strict=True) if is_usable] for each in usable]
    setting = [people.crews[crew] for crew in shop.setup_staff.tolist()]
    in_ovens = np.flatnonzero(np.isin(shop.option_machines, list(shop.batches))).tolist()
    shared = (crew for option in in_ovens for crew in (setting[owners[option]], *(way.crew for way in modes[option])))
    of_ovens = dict.fromkeys([(), *shared])
    every = dict.fromkeys([*of_ovens, *setting, *(mode.crew for own in modes for mode in own)])
    numbers = {crew: number for number, crew in enumerate(every)}
    shares = {node: (pieces, quantity) for node, pieces, quantity, _, _ in shop.transfers.tolist()}
    operations, demand, rows = _operations(shop, [numbers[crew] for crew in setting]), Counter[Crew](), []
    gives = set(operations["giver"].tolist())
    for node, own in zip(owners, modes, strict=True):
        demand[own[0].crew] += own[0].time
        for time, worker, crew in own:
            first = shop.part_of(time, *shares[node + 1]) if node in gives else time
            last = shop.part_of(time, *shares[node]) if node in shares else 0
            rows.append((time, numbers[crew], mark_of(worker), first, last))
    crews, table, first_mode = _crews(shop, list(numbers), demand), np.array(rows, MODE), _firsts(map(len, modes))
    longest = np.maximum.reduceat(table["time"], first_mode[:-1]) + shop.longest_setups
    ovens = {machine: index for index, machine in enumerate(shop.batches)}
    stations = [(ovens.get(m, NONE), shop.batches.get(m, 0), each.last_open) for m, each in enumerate(shop.calendars)]
    return FloorRules(
        first_mode=first_mode,
        modes=table,
        operations=operations,
        stations=np.array(stations, STATION),
        covers=np.array([[joined([crew, other]) == crew for other in of_ovens] for crew in of_ovens]),
        crews=crews,
        bookings=np.array(sorted(shop.past.bookings) if shop.past else [], np.int64).reshape(-1, 4),
        most_rows=int(min(longest.sum(dtype=float) * np.diff(crews.first_place).max(), limits.STRETCHES)),
    )


def _firsts(counts: Iterable[int]) -> Array:
    return np.array([0, *accumulate(counts)], np.int64)


def _operations(shop: Shop, setup_crews: list[int]) -> Array:
    operations, names = np.zeros(len(shop.operations), OPERATION), shop.setups.families
    kins = np.unique(names, return_inverse=True)[1]  # planning again may have copied a family
    operations["size"], operations["kin"], operations["setup_crew"] = shop.sizes, kins[shop.families], setup_crews
    takers, _, _, waits, untils = shop.transfers.T
    operations["giver"] = NONE
    operations["giver"][takers] = np.where(np.isin(takers, shop.first_operation), NONE, takers - 1)
    operations["wait"][takers], operations["until"][takers] = waits, untils
    return operations


def _crews(shop: Shop, crews: list[Crew], demand: Counter[Crew]) -> Crews:
    calendars, places = shop.people.calendars or (ALWAYS_OPEN,), list(map(places_in, crews))
    skills: dict[Skill, int] = {}
    rows = [(skills.setdefault(skill, len(skills)), share, 0, 0) for own in places for skill, share in own]
    table, firsts = np.array(rows, PLACE), _firsts([len(skill.workers) for skill in skills])
    table["first"], table["end"] = firsts[table["skill"]], firsts[table["skill"] + 1]
    able, pressure = np.zeros((len(skills), len(calendars)), np.bool_), np.zeros(len(calendars))
    for index, skill in enumerate(skills):
        able[index, list(skill.workers)] = True
    for crew, time in demand.items():
        for skill, amount in crew:
            pressure[list(skill.workers)] += time * amount / max(len(skill.workers), 1)
    rotas = {calendar: index for index, calendar in enumerate(dict.fromkeys(calendars))}
    return Crews(
        first_place=_firsts(map(len, places)),
        places=table,
        qualified=np.array([worker for skill in skills for worker in skill.workers], np.uint32),
        able=able,
        rotas=np.array([rotas[calendar] for calendar in calendars], np.uint32),
        presence=open_time_of(tuple(rotas)),
        last_present=np.array([calendar.last_open for calendar in rotas], np.int64),
        ranks=np.unique(pressure, return_inverse=True)[1].astype(np.int64),
        regular_from=shop.coverage.regular_from,
        week=shop.coverage.week,
    )
