"""Who is free when, and who takes each stretch of a piece of work.

Each worker has a profile of their free share, of which only the latest few steps are kept; the older ones merge into
the least of them. So a recent gap can still be filled, and the state keeps its size.
"""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import inline, signed, subroutine, unsigned
from gsched.problems.shop.model.calendars import FOREVER
from gsched.problems.shop.model.people import WHOLE
from gsched.problems.shop.model.solution import STRETCH
from gsched.problems.shop.timing.floor_rules import MARKS, NONE, Crews
from gsched.problems.shop.timing.open_time import CalendarTables, open_stretch

STEPS = 8  # kept for each worker: more fill older gaps, and take longer to copy
ROOM = STEPS + 2  # a booking adds two before any merge
STEP = np.dtype([("time", np.int64), ("free", np.int64)])  # the latest comes first, and the earliest has time -1
CANDIDATE = np.dtype([(field, np.int64) for field in ("room", "until", "key")])  # for the stretch at hand
PRESENCE = np.dtype([(field, np.int64) for field in ("asked", "arrives", "leaves")])  # the last look at a rota
UNSEEN = -2


@bundle
class Roster(NamedTuple):
    crews: Crews
    steps: Array  # ROOM for each worker; a part of the partial schedule's state
    candidates: Array
    presence: Array
    picks: Array  # by place: its worker. The next two serve the search for augmenting paths
    queue: Array
    sources: Array
    log: Array  # of STRETCH; the work at hand has the rows from `state.kept` up to `state.rows`
    state: Any


def idle_steps(crews: Crews, bookings: Array) -> Array:
    """With only the work already begun."""
    steps = np.zeros((len(crews.ranks), ROOM), STEP)
    steps["time"], steps["free"] = -1, WHOLE
    for worker in np.unique(bookings[:, 2]).tolist():
        starts, ends, _, shares = bookings[bookings[:, 2] == worker].T
        times = np.union1d([-1, *starts], ends)[::-1]
        free = WHOLE - ((starts <= times[:, None]) & (times[:, None] < ends)) @ shares
        last = min(len(times), STEPS) - 1
        steps["time"][worker, :last] = times[:last]
        steps["free"][worker, : last + 1] = [*free[:last], free[last:].min()]
    return steps.ravel()


def new_roster(crews: Crews, steps: Array, rows: int) -> Roster:
    picks, queue, sources = np.zeros((3, len(crews.places)), np.int64)
    candidates, presence = np.zeros(len(crews.ranks), CANDIDATE), np.zeros(len(crews.last_present), PRESENCE)
    log = np.zeros(rows, STRETCH)
    return Roster(crews, steps, candidates, presence, picks, queue, sources, log, record(kept=0, rows=0))


@subroutine
def staff(
    roster: Roster,
    open_time: CalendarTables,
    machine: int,
    task: tuple[int, int, int, int],
    ready: int,
    time: int,
    limits: tuple[int, int, bool],
) -> tuple[int, int]:
    """Logs the work's stretches, each with the first crew that is free. Returns its start and end, or else NONE.

    `task` is the node, whether it is its set-up, the crew, and the marks of the workers who are wished for. `limits`
    are when the machine closes for good, when the last booking ends, and whether the work may pause.
    """
    crews, state = roster.crews, roster.state
    (node, is_setup, crew, wish), (last_open, busy_until, pausable) = task, limits
    first, last, first_row = crews.first_place[crew], crews.first_place[crew + 1], state.rows
    now, left, start, end, latest = ready, time, NONE, ready, max(ready, busy_until, crews.regular_from) + crews.week
    while left:
        now, closes = open_stretch(open_time, machine, min(now, max(latest, end) + 1), 0)
        if now > end and not pausable:
            left, start, state.rows = time, NONE, first_row
        is_hopeless = now >= last_open or (now > latest and (pausable or start == NONE))
        if is_hopeless or state.rows + last - first > len(roster.log):
            return NONE, NONE
        until = min(now + left, closes, last_open)
        complete, change = _look(roster, first, last, now, until, wish)
        if complete > now or (last > first + 1 and not _choose(roster, first, last)):
            now = complete if complete > now else change
            continue
        for place in range(first, last):
            worker = roster.picks[unsigned(place)]
            until, wish = min(until, roster.candidates[unsigned(worker)].until), wish | 1 << worker % MARKS
        for place in range(first, last):
            row = roster.log[state.rows]
            row.node, row.is_setup, row.start, row.end = node, is_setup, now, until
            row.worker, row.share = roster.picks[place], crews.places[place].share
            state.rows += 1
        start, left, now, end = now if start == NONE else start, left - (until - now), until, until
        if pausable:
            latest = max(latest, end + crews.week)
    return start, end


@inline
def _look(roster: Roster, first: int, last: int, now: int, until: int, wish: int) -> tuple[int, int]:
    """Notes what each qualified worker can give from now on, and picks the best for each place on its own.

    Returns when each of the places first has somebody, and when anybody else becomes free.
    """
    crews, steps, complete, change = roster.crews, roster.steps, now, FOREVER
    for index in range(first, last):
        place, soonest, least = crews.places[unsigned(index)], FOREVER, 2**62
        for entry in range(place.first, place.end):
            worker = crews.qualified[unsigned(entry)]
            own, idle_from = roster.candidates[worker], steps[unsigned(ROOM * worker)].time
            free, leaves = _presence(roster, crews.rotas[worker], now)
            own.room, own.until = 0, min(until, leaves)
            if free <= now:  # they must be free for as long as they would have to stay
                own.room, free = _room(steps, unsigned(ROOM * worker), place.share, now, own.until)
                # Who is wished for; who need not hand over; the fullest; the least wanted elsewhere; the latest free.
                key = 2 * (not wish >> worker % MARKS & 1) + (own.until < until)
                key = (key << 8 | own.room >> 12) << 12 | crews.ranks[worker]
                own.key = (key << 28 | min(max(now - idle_from, 0), (1 << 28) - 1)) << 12 | signed(worker)
                if free <= now and own.key < least:
                    least, roster.picks[unsigned(index)] = own.key, worker
            soonest = min(soonest, free)
            if free > now or idle_from > now:
                change = min(change, free if free > now else idle_from)
        complete = max(complete, soonest)
    return complete, change


@inline
def _presence(roster: Roster, rota: int, time: int) -> tuple[int, int]:
    """When the rota's workers are next present, or FOREVER; and when they then leave."""
    own = roster.presence[rota]
    if not own.asked <= time < own.leaves:
        own.arrives, own.leaves = open_stretch(roster.crews.presence, signed(rota), time, 0)
        own.asked, own.leaves = time, min(own.leaves, roster.crews.last_present[rota])
        own.arrives = own.arrives if own.arrives < own.leaves else FOREVER
    return own.arrives, own.leaves


@inline
def _room(steps: Array, index: int, share: int, start: int, end: int) -> tuple[int, int]:
    """The least free share between the two times; and when it is last below `share` there, or else the start."""
    room, free = WHOLE, start
    while steps[index].time > start:
        later, index = steps[index].time, index + unsigned(1)
        if steps[index].time < end:
            room, free = min(room, steps[index].free), max(free, later) if steps[index].free < share else free
    return room, free


@subroutine
def _choose(roster: Roster, first: int, last: int) -> bool:
    """Fills `picks`: the fractions by backtracking, and for each way to place them the whole places by matching."""
    places, place, above = roster.crews.places, first, NONE
    while True:
        worker = NONE
        if place < last and places[place].share < WHOLE:
            worker = _best(roster, place, above)
        elif _match(roster, place, last):
            return True
        if worker != NONE:
            roster.candidates[worker].room -= places[place].share
            roster.picks[place], place, above = worker, place + 1, NONE
        elif place == first:
            return False
        else:
            place -= 1
            roster.candidates[roster.picks[place]].room += places[place].share
            above = roster.candidates[roster.picks[place]].key


@subroutine
def _best(roster: Roster, index: int, above: int) -> int:
    place, best, least = roster.crews.places[index], NONE, 2**62
    for entry in range(place.first, place.end):
        worker = roster.crews.qualified[unsigned(entry)]
        own = roster.candidates[worker]
        if own.room >= place.share and above < own.key < least:
            best, least = signed(worker), own.key
    return best


@subroutine
def _match(roster: Roster, first: int, last: int) -> bool:
    """Where nobody is left for a place, it takes the worker of another that can have a different one."""
    picks, queue, sources = roster.picks, roster.queue, roster.sources
    for place in range(first, last):
        for other in range(first, place):
            sources[other] = UNSEEN
        current, sources[place], done, size = place, NONE, 0, 0
        worker = _best(roster, place, NONE)
        while worker == NONE:
            for other in range(first, place):
                if sources[other] == UNSEEN and roster.crews.able[roster.crews.places[current].skill, picks[other]]:
                    sources[other], queue[size], size = current, other, size + 1
            if done == size:
                for other in range(first, place):
                    roster.candidates[picks[other]].room = WHOLE
                return False
            current, done = queue[done], done + 1
            worker = _best(roster, current, NONE)
        roster.candidates[worker].room = 0
        while current != NONE:
            picks[current], worker, current = worker, picks[current], sources[current]
    return True


@subroutine
def book(roster: Roster) -> tuple[int, int]:
    """Takes the logged stretches out of the profiles. Returns when the last is free again, and the workers' marks."""
    steps, latest, marks, one = roster.steps, 0, 0, unsigned(1)
    for number in range(roster.state.kept, roster.state.rows):
        row = roster.log[unsigned(number)]
        first, arrives = ROOM * row.worker, _presence(roster, roster.crews.rotas[unsigned(row.worker)], row.end)[0]
        back = max(row.end, arrives) if arrives < FOREVER else row.end  # a night needs no step of its own
        for index in range(_split(steps, first, back) + 1, _split(steps, first, row.start) + 1):
            steps[unsigned(index)].free -= row.share
        kept = source = unsigned(first)
        while steps[kept].time >= 0:
            source += one
            time, free = steps[source].time, steps[source].free
            if free != steps[kept].free and kept < unsigned(first + STEPS - 1):
                kept += one
            else:
                free = min(free, steps[kept].free)
            steps[kept].time, steps[kept].free = time, free
        latest, marks = max(latest, back), marks | 1 << row.worker % MARKS
    return latest, marks


@inline
def _split(steps: Array, first: int, time: int) -> int:
    """The worker's step that begins at that time, which is made if need be."""
    index = first
    while steps[unsigned(index)].time > time:
        index += 1
    if steps[unsigned(index)].time < time:
        for later in range(first + ROOM - 1, index, -1):
            steps[unsigned(later)] = steps[unsigned(later - 1)]
        steps[unsigned(index)].time = time
    return index
