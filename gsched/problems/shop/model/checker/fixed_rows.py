"""Which rows of an old plan the planner has fixed, by a pin or by freezing the time before some moment."""

from gsched.core.errors import InputError, suggestion
from gsched.core.schedule import MAINTENANCE, Entry
from gsched.problems.shop.model.checker.facts import Facts
from gsched.problems.shop.model.checker.work import unstaffed_work


def pinned_nodes(facts: Facts) -> set[int]:
    """A pin on work that has begun has served its purpose."""
    shop, keys = facts.shop, {_key(row) for row in facts.pins}
    pinned = {node for node in _ahead(facts) if _key(facts.planned[node].entry) in keys}
    for node in sorted(pinned & {*range(len(shop.operations))}):
        able = [shop.machines[machine] for machine in shop.machines_for(node) if machine != shop.no_machine]
        if (machine := facts.planned[node].entry.machine) not in able and (able or machine is not None):
            cause = f"in the old plan {shop.operation_name(node)} is pinned to {machine or 'no machine'}"
            remedy = suggestion(machine or "", able) if able else "it takes none"
            raise InputError(f"{cause}, which cannot do it; remove the pin, or change the machine: {remedy}")
    return pinned


def fixed_nodes(facts: Facts) -> set[int]:
    """With the work that must come before them, which may be new, and with the rest of their loads.

    Work that was reported open, though it should have begun, is not frozen; nor are the steps after it.
    """
    shop, fixed, ahead = facts.shop, pinned_nodes(facts), _ahead(facts)
    if (freeze := facts.freeze) is not None:
        ends, jobs = shop.first_operation[1:].tolist(), shop.operation_jobs.tolist()
        thawed = {later for node in facts.reopened for later in range(node, ends[jobs[node]])}
        fixed |= {node for node in ahead - thawed if facts.planned[node].start < shop.scale.exact_ticks(freeze)}
    if not fixed:
        return fixed
    work, predecessors = unstaffed_work(shop, {node: facts.planned[node] for node in ahead}), dict[int, list[int]]()
    for before, after, _ in shop.arcs.tolist():
        if before not in facts.operations and before not in facts.rowless:
            predecessors.setdefault(after, []).append(before)
    pending = list(fixed)
    while pending:
        node = pending.pop()
        pending += (more := {*predecessors.get(node, ()), *work.load(node)} - fixed)
        fixed |= more
    return fixed


def _ahead(facts: Facts) -> set[int]:
    """The rows that have not begun, less maintenance that the plant no longer has."""
    tasks = set(facts.stop_nodes.values())
    return {node for node in facts.planned.keys() - facts.work.keys() if node < len(facts.nodes) or node in tasks}


def _key(row: Entry) -> tuple[object, ...]:
    """A pin on a set-up is one on its operation."""
    return row if row.kind == MAINTENANCE else row[1:3]
