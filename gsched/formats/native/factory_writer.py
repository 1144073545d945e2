"""Groups, products and quantities as native content, the way the planner gave them."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any, TypeVar

from gsched.core.dates import iso_text
from gsched.formats.native.keys import Content, filled
from gsched.problems.shop.model.expansion import Factory
from gsched.problems.shop.model.fields import Kind
from gsched.problems.shop.model.groups import Groups
from gsched.problems.shop.model.tables import NO_MACHINE, OPERATIONS, OperationRow, ProductRow

Value = TypeVar("Value")


def factory_content(factory: Factory, machines: Sequence[str]) -> Content:
    rows, groups = [row for _, row in sorted(factory.machines.items())], dict[str, Any]()
    for row in rows:
        groups |= {row.name: row.count} if row.count else {}
    made = [machine for row in rows for machine in row.made_machines]
    for row in rows:
        for group in (group for group in row.groups if group not in machines and group != row.name):
            groups.setdefault(group, []).append(row.name)
    return {
        "machines": list(machines[: -len(made)] if made and list(machines[-len(made) :]) == made else machines),
        "groups": groups,
        "efficiency": {row.name: _plain(row.efficiency) for row in rows if row.efficiency},
        "batches": {row.name: _plain(row.batch) for row in rows if row.batch},
        "products": [_product(factory, product) for product in factory.products.values() if product.operations],
    }


def _product(factory: Factory, product: ProductRow) -> Content:
    operations = []
    for row in product.operations:
        plain = {each.key: value for each in OPERATIONS.plain if (value := getattr(row, each.name)) != each.default}
        after = {f"{product.name}:{before + 1}": delay for before, delay in row.after.items()}
        lag = {f"{product.name}:{before + 1}": lag for before, lag in (row.lag or {}).items()}
        links = filled(after={name: delay for name, delay in after.items() if delay or name not in lag}, lag=lag)
        operations.append(
            filled(step=row.step) | times_content(factory, row) | _plain(plain | links | filled(details=row.details))
        )
    return filled(name=product.name, family=product.family, details=_plain(product.details), operations=operations)


def order_content(factory: Factory, name: str) -> Content:
    if not (job := factory.jobs.get(name)):
        return {}
    quantity = {} if job.quantity is None else {"quantity": _plain(job.quantity)}
    return filled(product=job.product) | quantity | filled(family=job.product and job.family)


def times_content(factory: Factory, row: OperationRow) -> Content:
    """With its size and its transfer, which count pieces too."""
    amounts = {
        each.key: value for each in OPERATIONS.of_kind(Kind.AMOUNT) if (value := getattr(row, each.name)) is not None
    }
    return _times(factory, row) | _plain(amounts)


def _times(factory: Factory, row: OperationRow) -> Content:
    per_piece = row.per_piece or {}
    if NO_MACHINE in row.machines:
        return _plain({"duration": row.times.get(NO_MACHINE, 0)} | filled(per_piece=per_piece.get(NO_MACHINE)))
    barred = dict.fromkeys(machine for machine in row.barred if machine not in row.machines)
    maps = {
        "times": barred | row.times | (row.by_worker or {}) if row.times else {},
        "per_piece": per_piece if row.times else barred | per_piece,
    }
    return {key: {factory.names[name]: _plain(time) for name, time in own.items()} for key, own in maps.items() if own}


def by_group(factory: Factory | None, values: Mapping[str, Value]) -> Mapping[str, Value]:
    """The values by machine, with a group in the place of its machines where they all have the same."""
    if not factory:
        return values
    groups, names = Groups(factory.names, factory.machines, ""), dict[str, str]()
    for group in sorted(
        (name for name, size in groups.sizes.items() if size > 1), key=lambda name: -groups.sizes[name]
    ):
        members = [groups.machines[machine] for machine in groups.members[group]]
        if all(each in values and each not in names and values[each] == values[members[0]] for each in members):
            names |= dict.fromkeys(members, factory.names[group])
    return {names.get(machine, machine): value for machine, value in values.items()}


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, date):
        return iso_text(value) if isinstance(value, datetime) else value.isoformat()
    return float(value) if isinstance(value, Decimal) else value
