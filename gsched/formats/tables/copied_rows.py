"""Notices a row that was copied with its step number, which makes the next step an alternative."""

import re
from collections import defaultdict
from itertools import pairwise

from gsched.core.errors import abridged, listed
from gsched.core.system.notices import notice
from gsched.formats.tables.fields import OperationRecords
from gsched.problems.shop.model.tables import OperationRow


def remark_on_copied_rows(rows: OperationRecords, operations: list[OperationRow], machines: list[str]) -> None:
    suspects = _suspected_copies(operations, machines) if len(rows) > len(operations) else set()
    if copies := [
        (record, operation) for record, operation in rows if id(operation) in suspects and record is not operation.where
    ]:
        record, operation = copies[0]
        names = listed((machines[machine] for machine in operation.machines), "or")
        others = dict.fromkeys(other.job for _, other in copies if other.job != operation.job)
        notice(
            f"{record}: step {_label(operation)} of {operation.job} runs on {names}, which other orders visit in turn; "
            "if it needs each, give each its own step" + (f" (see also {abridged(others, 5)})" if others else "")
        )


def _suspected_copies(operations: list[OperationRow], machines: list[str]) -> set[int]:
    """Returns the ids of operations that choose between kinds of machine which as many orders visit in turn."""
    kinds = [
        " ".join(re.findall(r"[^\W\d_]{2,}", name.casefold())) for name in [*machines, ""]
    ]  # Mill 1 and Mill B are one
    by_kinds: dict[frozenset[str], list[OperationRow]] = defaultdict(list)
    for operation in operations if len(set(kinds)) > 1 else ():
        by_kinds[frozenset(kinds[machine] for machine in operation.machines)].append(operation)
    visitors = {kind: {operation.job for operation in by_kinds.get(frozenset([kind]), ())} for kind in set(kinds)}
    mixed = {own: alike for own, alike in by_kinds.items() if len(own) > 1}
    suspects = {
        id(operation)
        for own, alike in mixed.items()
        if len(alike) <= len(set.intersection(*(visitors[kind] for kind in own)))
        for operation in alike
    }
    if suspects and sum(map(len, mixed.values())) > 1:
        # This plant may well have such alternatives, so trust those whose steps count on as other orders' do.
        steps = {id(one): (_label(one), _label(then)) for one, then in pairwise(operations) if then.number > 1}
        usual = {pair for key, pair in steps.items() if key not in suspects}
        return {key for key in suspects if steps.get(key) not in usual}
    return suspects


def _label(operation: OperationRow) -> str:
    return operation.step or str(operation.number)
