"""The two changes that all moves are made of, shifting a node in the list and reassigning it, and their undoing."""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import inline, routine, unsigned, unsigned32
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.search.list_annealing.critical_paths import Blame
from gsched.problems.shop.search.list_annealing.timed_list import Plan

MOST_REASSIGNED = 4  # in one move


@bundle
class Editor(NamedTuple):
    shop: ShopArrays
    plan: Plan
    blame: Blame
    marks: Array  # by node
    carried: Array
    old_options: Array  # rows of (node, option)
    state: Any


def new_editor(shop: ShopArrays, plan: Plan, blame: Blame) -> Editor:
    nodes = len(plan.order) + 1
    scratch = np.zeros(nodes, np.bool_), np.zeros(nodes, np.uint32), np.zeros((MOST_REASSIGNED, 2), np.uint32)
    return Editor(shop, plan, blame, *scratch, record(reassigned=0))


@inline
def begin_move(editor: Editor) -> None:
    editor.plan.state.low, editor.plan.state.high, editor.state.reassigned = editor.plan.state.last, -1, 0


@inline
def _touch(editor: Editor, node: int, place: int) -> None:
    """The change reaches up to the node that followed this one on its machine, whose critical arc it may break."""
    plan = editor.plan
    plan.state.low = min(plan.state.low, plan.places[node], place)
    plan.state.high = max(plan.state.high, plan.places[node], place, plan.places[editor.blame.following[node]])


@routine
def shift(editor: Editor, node: int, target: int, with_queues: bool) -> None:
    """Moves the node to that place, as far as the window allows, and takes along what precedence ties to it.

    `with_queues` also takes their neighbours on the machines, so that only the node itself overtakes any.
    """
    plan, marks, carried = editor.plan, editor.marks, editor.carried
    origin, target = plan.places[node], max(plan.state.first, min(target, plan.state.last - 1))
    if origin == target or not plan.state.first <= origin < plan.state.last:
        return
    step = 1 if target > origin else -1
    arcs = editor.shop.successors if step > 0 else editor.shop.predecessors
    queue = editor.blame.following if step > 0 else editor.blame.previous
    marks[node], carried[0], count, done = True, node, 1, 0
    while done < count:
        current = carried[done]
        for other in arcs.nodes[arcs.first[current] : arcs.first[current + 1]]:
            if not marks[other] and (target - plan.places[other]) * step >= 0:
                marks[other], carried[count], count = True, other, count + 1
        other = queue[current]
        if (
            with_queues
            and done
            and not marks[other]
            and (target - plan.places[other]) * (plan.places[other] - origin) > 0
        ):
            marks[other], carried[count], count = True, other, count + 1
        done += 1
    _touch(editor, node, target)
    free, count = origin, 0
    for place in range(origin, target + step, step):
        other = plan.order[unsigned(place)]
        if marks[other]:
            marks[other], carried[count], count = False, other, count + 1
        else:
            plan.order[unsigned(free)], plan.places[other], free = other, free, free + step
    for other in carried[:count]:
        plan.order[unsigned(free)], plan.places[other], free = other, free, free + step


@routine
def reassign(editor: Editor, node: int, option: int) -> None:
    row = editor.old_options[editor.state.reassigned]
    row[0], row[1] = node, editor.plan.options[node]
    editor.state.reassigned += 1
    _set_option(editor, node, unsigned32(option))
    _touch(editor, node, editor.plan.places[node])


@routine
def _set_option(editor: Editor, node: int, option: int) -> None:
    shop, plan = editor.shop, editor.plan
    plan.loads[shop.machines[plan.options[node]]] -= shop.times[plan.options[node]]
    plan.loads[shop.machines[option]] += shop.times[option]
    plan.options[node], plan.floor.placed_on[node] = option, shop.machines[option]


@inline
def undo(editor: Editor) -> None:
    plan = editor.plan
    for index in range(editor.state.reassigned - 1, -1, -1):
        _set_option(editor, editor.old_options[index, 0], editor.old_options[index, 1])
    for node in plan.order[plan.state.low >> plan.spacing << plan.spacing : plan.state.timed]:
        plan.floor.ends[node] = plan.ends[node]
    for place in range(plan.state.low, plan.state.high + 1):
        node = plan.order[unsigned(place)] = plan.kept_order[unsigned(place)]
        plan.places[node] = place
