"""The two changes that all moves are made of, shifting a node in the list and reassigning it, and their undoing."""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import inline, routine, unsigned, unsigned32
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.search.list_annealing.critical_paths import CriticalPaths
from gsched.problems.shop.search.list_annealing.timed_list import TimedList

MOST_REASSIGNED = 4  # in one move


@bundle
class Editor(NamedTuple):
    shop: ShopArrays
    timed: TimedList
    paths: CriticalPaths
    marks: Array  # by node
    carried: Array
    old_options: Array  # rows of (node, option)
    state: Any


def new_editor(shop: ShopArrays, timed: TimedList, paths: CriticalPaths) -> Editor:
    nodes = len(timed.order) + 1
    scratch = np.zeros(nodes, np.bool_), np.zeros(nodes, np.uint32), np.zeros((MOST_REASSIGNED, 2), np.uint32)
    return Editor(shop, timed, paths, *scratch, record(reassigned=0))


@inline
def begin_move(editor: Editor) -> None:
    editor.timed.state.low, editor.timed.state.high, editor.state.reassigned = editor.timed.state.last, -1, 0


@inline
def _touch(editor: Editor, node: int, place: int) -> None:
    """The change reaches up to the node that followed this one on its machine, whose critical arc it may break."""
    timed = editor.timed
    timed.state.low = min(timed.state.low, timed.places[node], place)
    timed.state.high = max(timed.state.high, timed.places[node], place, timed.places[editor.paths.following[node]])


@routine
def shift(editor: Editor, node: int, target: int, with_queues: bool) -> None:
    """Moves the node to that place, as far as the window allows, and takes along what precedence ties to it.

    `with_queues` also takes their neighbours on the machines, so that only the node itself overtakes any.
    """
    timed, marks, carried = editor.timed, editor.marks, editor.carried
    origin, target = timed.places[node], max(timed.state.first, min(target, timed.state.last - 1))
    if origin == target or not timed.state.first <= origin < timed.state.last:
        return
    step = 1 if target > origin else -1
    arcs = editor.shop.successors if step > 0 else editor.shop.predecessors
    queue = editor.paths.following if step > 0 else editor.paths.previous
    marks[node], carried[0], count, done = True, node, 1, 0
    while done < count:
        current = carried[done]
        for other in arcs.nodes[arcs.first[current] : arcs.first[current + 1]]:
            if not marks[other] and (target - timed.places[other]) * step >= 0:
                marks[other], carried[count], count = True, other, count + 1
        other = queue[current]
        if (
            with_queues
            and done
            and not marks[other]
            and (target - timed.places[other]) * (timed.places[other] - origin) > 0
        ):
            marks[other], carried[count], count = True, other, count + 1
        done += 1
    _touch(editor, node, target)
    free, count = origin, 0
    for place in range(origin, target + step, step):
        other = timed.order[unsigned(place)]
        if marks[other]:
            marks[other], carried[count], count = False, other, count + 1
        else:
            timed.order[unsigned(free)], timed.places[other], free = other, free, free + step
    for other in carried[:count]:
        timed.order[unsigned(free)], timed.places[other], free = other, free, free + step


@routine
def reassign(editor: Editor, node: int, option: int) -> None:
    row = editor.old_options[editor.state.reassigned]
    row[0], row[1] = node, editor.timed.options[node]
    editor.state.reassigned += 1
    _set_option(editor, node, unsigned32(option))
    _touch(editor, node, editor.timed.places[node])


@routine
def _set_option(editor: Editor, node: int, option: int) -> None:
    shop, timed = editor.shop, editor.timed
    timed.loads[shop.machines[timed.options[node]]] -= shop.times[timed.options[node]]
    timed.loads[shop.machines[option]] += shop.times[option]
    timed.options[node], timed.partial.placed_on[node] = option, shop.machines[option]


@inline
def undo(editor: Editor) -> None:
    timed = editor.timed
    for index in range(editor.state.reassigned - 1, -1, -1):
        _set_option(editor, editor.old_options[index, 0], editor.old_options[index, 1])
    for node in timed.order[timed.state.low >> timed.spacing << timed.spacing : timed.state.retimed]:
        timed.partial.ends[node] = timed.ends[node]
    for place in range(timed.state.low, timed.state.high + 1):
        node = timed.order[unsigned(place)] = timed.committed_order[unsigned(place)]
        timed.places[node] = place
