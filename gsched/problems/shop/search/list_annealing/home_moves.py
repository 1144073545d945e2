"""The moves for planning again, where it costs to leave the old plan."""

from gsched.core.instance import Array
from gsched.kernels.jit import inline, routine, signed, unsigned32
from gsched.kernels.random import below, uniform
from gsched.problems.shop.model.homes import NOWHERE
from gsched.problems.shop.search.list_annealing.edits import ListMoves, place_at, reassign, shift, toss
from gsched.problems.shop.timing.rules import Rules

GO_HOME, HURRY = 12, 13  # they follow the kinds of `floor_moves`
MOST_STEPS = 12  # of one job, in one move


@inline
def move_for_homes(moves: ListMoves, rules: Rules | None, kind: int, node: int) -> None:
    if rules is not None:
        _move_job(moves, rules.homes, kind, node)


@routine
def _move_job(moves: ListMoves, homes: Array, kind: int, node: int) -> None:
    """Takes the next node in the list that has moved, or whose end costs. Its job goes back home, or starts sooner."""
    shop, timed, stream, place = moves.shop, moves.timed, moves.stream, moves.timed.places[node]
    while place < timed.state.end - 1:
        node, place = timed.order[place], place + 1
        if (
            timed.prices[node]
            if kind == GO_HOME
            else moves.paths.slopes[node] and not timed.prices[node] * toss(stream)
        ):
            break
    if node >= shop.operations:
        return
    first = max(moves.job_first[node], node - MOST_STEPS // 2 + 1) if kind == HURRY or toss(stream) else signed(node)
    last = min(moves.job_last[node], first + MOST_STEPS - 1) if kind == GO_HOME and toss(stream) else signed(node)
    lead = int(moves.stride * (1 << below(stream, 6)) * uniform(stream))
    for index in range(first, last + 1):
        node, home, option = unsigned32(index), homes[index], signed(timed.options[index])
        time = timed.starts[node] - lead
        if kind == GO_HOME and timed.prices[node] and home.option != NOWHERE:
            option, time = home.option, home.start
        elif kind == GO_HOME:
            continue
        elif option > shop.first_option[node] and shop.machines[option - 1] == shop.machines[option]:
            option -= timed.starts[node] - lead < home.first
        if timed.state.begin <= timed.places[node] < timed.state.end:
            if option != timed.options[node]:
                reassign(moves, node, option)
            shift(moves, node, place_at(timed, time), False)
