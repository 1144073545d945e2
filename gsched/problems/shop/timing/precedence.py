"""What release times and precedence arcs ask of an operation, and how it follows another on its machine."""

from gsched.core.instance import Array
from gsched.kernels.jit import inline, unsigned
from gsched.problems.shop.model.arrays import Arcs, ShopArrays
from gsched.problems.shop.timing.rules import Rules, wait_after


@inline
def lag(arcs: Arcs, arc: int, machine: int, other_machine: int) -> int:
    """The least time between the two ends of an arc."""
    return arcs.delays[unsigned(arc)] if machine != other_machine else 0


@inline
def reach(arcs: Arcs, rules: Rules | None, node: int, machine: int, times: Array, machines: Array) -> int:
    """The largest of `times` plus lag over the node's neighbours: forward with ends, or backward without rules."""
    latest = 0
    for arc in range(arcs.first[node], arcs.first[node + 1]):
        other = arcs.nodes[unsigned(arc)]
        latest = max(latest, times[other] + max(lag(arcs, arc, machine, machines[other]), wait_after(rules, other)))
    return latest


@inline
def ready_time(shop: ShopArrays, rules: Rules | None, node: int, machine: int, ends: Array, machines: Array) -> int:
    """The start that release and predecessors allow. `ends` has one more item, 0, for "no node"."""
    if shop.chains:
        before = shop.predecessors.only[node]
        return max(shop.releases[node], ends[before] + wait_after(rules, before))
    return max(shop.releases[node], reach(shop.predecessors, rules, node, machine, ends, machines))


@inline
def end_after(ready: int, free: int, time: int) -> int:
    """The end of work that needs only its job and its machine. Read backward, it turns tails into a span."""
    return max(ready, free) + time
