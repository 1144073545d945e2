"""The moves that choose who works, and what shares a load."""

from gsched.kernels.jit import inline, routine, signed, unsigned, unsigned32
from gsched.kernels.random import below
from gsched.problems.shop.search.list_annealing.edits import ListMoves, reassign, shift, some_option, toss
from gsched.problems.shop.timing.floor import Floor
from gsched.problems.shop.timing.floor_rules import MARKS, NONE
from gsched.problems.shop.timing.partial_schedule import ready_on

CHANGE_WORKER, JOIN_LOAD = 10, 11  # they follow the kinds of `moves`


@inline
def move_on_floor(moves: ListMoves, floor: Floor | None, kind: int, node: int) -> None:
    if floor is not None and kind == CHANGE_WORKER:
        _change_worker(moves, floor, node)
    elif floor is not None:
        _join_load(moves, floor, node)


@routine
def _change_worker(moves: ListMoves, floor: Floor, node: int) -> None:
    """Wishes for some worker who can do the operation, or leaves the choice to the timing rule again."""
    paths, stream, table = moves.paths, moves.stream, floor.rules
    if paths.state.waiting and toss(stream):
        node = paths.waiting[below(stream, paths.state.waiting)]
        node = node if toss(stream) else paths.causes[node]
    if node >= moves.shop.operations:
        return
    option = moves.timed.options[node]
    first, count = table.first_mode[option], table.first_mode[option + 1] - table.first_mode[option]
    mode = table.modes[first + min(below(stream, count), below(stream, count))]  # the quicker of two draws
    crew, wish, crews = mode.crew or table.operations[node].setup_crew, mode.mark, table.crews
    if crew and not wish:
        first = crews.first_place[crew]
        place = crews.places[first + below(stream, crews.first_place[crew + 1] - first)]
        if place.end > place.first:
            wish = 1 << crews.qualified[place.first + below(stream, place.end - place.first)] % MARKS
    wish *= below(stream, 4) > 0
    if wish != floor.nodes[node].wish and wish != floor.nodes[node].marks:
        reassign(moves, node, signed(moves.timed.options[node]))
        floor.nodes[node].wish = wish


@routine
def _join_load(moves: ListMoves, floor: Floor, node: int) -> None:
    """Puts the next operation of an oven into a nearby load of its family, or lets a load that is held back go."""
    shop, timed, stream = moves.shop, moves.timed, moves.stream
    node = _next_in_oven(moves, floor, timed.places[node] - 1, 1, NONE, NONE)
    if node == len(timed.order):
        return
    if floor.nodes[node].hold and toss(stream):
        reassign(moves, node, signed(timed.options[node]))
        return
    option = signed(timed.options[node]) if below(stream, 4) else some_option(moves, node, stream, True)
    machine, kin, step = signed(shop.machines[option]), floor.rules.operations[node].kin, 1 if toss(stream) else -1
    leader = _next_in_oven(moves, floor, timed.places[node], step, machine, kin)
    while leader != len(timed.order) and (timed.ends[leader] == timed.ends[node] or not floor.nodes[leader].work):
        leader = _next_in_oven(moves, floor, timed.places[leader], step, machine, kin)
    if leader == len(timed.order):
        return
    ready, start = ready_on(shop, timed.partial, node, unsigned32(machine)), timed.starts[leader]
    leads = (shop.times[option], ready) > (floor.nodes[leader].work, start) or not below(stream, 8)
    reassign(moves, node, option)
    if leads and ready < start:
        floor.nodes[node].hold = start
    elif ready > start and not leads:
        reassign(moves, leader, signed(timed.options[leader]))
        floor.nodes[leader].hold = ready
    place = timed.places[leader]
    shift(moves, node, place - leads + (timed.places[node] > place), False)


@routine
def _next_in_oven(moves: ListMoves, floor: Floor, place: int, step: int, machine: int, kin: int) -> int:
    """The nearest operation beyond that place, on the machine and of the kin unless they are NONE; or no node."""
    shop, timed = moves.shop, moves.timed
    for other in range(place + step, timed.state.end if step > 0 else timed.state.begin - 1, step):
        node = timed.order[unsigned(other)]
        own = shop.machines[timed.options[node]]
        is_in_oven = node < shop.operations and floor.rules.stations[own].oven != NONE
        if is_in_oven and (machine == NONE or (own == machine and floor.rules.operations[node].kin == kin)):
            return node
    return unsigned32(len(timed.order))
