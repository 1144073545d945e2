"""Finds the faults of a config's tables before the runs, not after."""

from collections.abc import Iterator, Mapping

from gsched.core.declaration import KeyPath
from gsched.core.errors import InputError, suggestion
from gsched.core.instance import Instance
from gsched.core.system.files import file_name
from gsched.experiment.planning.config import FORMULAS, ColumnEntry, TableEntry
from gsched.experiment.planning.plan import ExperimentPlan, InstanceInfo
from gsched.formats.documents.parsing import Document
from gsched.problems import check

OF_EVERY_RUN = ("objective", "lower_bound", "seconds", "iterations", "optimal", "deviation", "best_known")
STANDARD_TABLES = ("summary", "algorithms", "comparisons")
RESERVED_NAMES = (*STANDARD_TABLES, "runs", "report", "plan")

Fault = tuple[str, KeyPath]  # the cause, and its key within the table


def require_valid_tables(
    plan: ExperimentPlan, instances: Mapping[str, Instance], labels: list[str], document: Document
) -> None:
    taken = set(RESERVED_NAMES)
    for index, entry in enumerate(plan.tables):
        if (name := file_name(entry.name).casefold()) in taken:
            cause = f"another file is called '{name}'; give the table another name"
            raise InputError(cause, document.locate(("tables", index, "name")))
        taken.add(name)
        for cause, key in (*_layout_faults(plan, entry, labels), *_blank_cells(plan, entry, instances)):
            raise InputError(cause, document.locate(("tables", index, *key)))


def unmatched(patterns: list[str], infos: list[InstanceInfo]) -> str | None:
    """A pattern that matches nothing is a typing error, unless the instance that it means is lacking."""
    if not any(info.lacking for info in infos):
        for pattern in patterns:
            if not any(info.matches([pattern]) for info in infos):
                names = [text for info in infos for text in info.selectors]
                return f"no instance, group or tag matches '{pattern}'; {suggestion(pattern, names)}"
    return None


def _layout_faults(plan: ExperimentPlan, entry: TableEntry, labels: list[str]) -> Iterator[Fault]:
    if cause := unmatched(entry.instances, plan.infos):
        yield cause, ("instances",)
    rows, titles = [row for row, _ in plan.rows_of(entry)], list[str]()
    for key, items, across in (("rows", entry.rows or [], entry.columns), ("columns", entry.columns, rows)):
        for at, item in enumerate(items):
            if item.algorithm is not None and item.algorithm not in labels:
                yield f"no algorithm '{item.algorithm}'; {suggestion(item.algorithm, labels)}", (key, at)
            if item.published is not None and len(item.published) != len(across):
                yield f"{len(item.published)} published figures for {len(across)} cells; use null for none", (key, at)
            if cause := unmatched(item.instances or [], plan.infos):
                yield cause, (key, at, "instances")
    for at, column in enumerate(entry.columns):
        if cause := _column_fault(column, titles, any(row.algorithm for row in rows)):
            yield cause, ("columns", at)
        titles.append(column.title)
    for title in entry.plot.columns if entry.plot else ():
        if title not in titles:
            yield f"no column '{title}'; {suggestion(title, titles)}", ("plot",)


def _column_fault(column: ColumnEntry, earlier: list[str], rows_name_algorithms: bool) -> str | None:
    if column.title in earlier:
        return f"two columns are called '{column.title}'; rename one"
    sources = [
        key for key in ("published", *FORMULAS, "value") if key in column.model_fields_set and getattr(column, key)
    ]
    if len(sources) > 1:
        return f"a column shows one thing; remove `{sources[0]}` or `{sources[1]}`"
    if column.comparison:
        unknown = [title for title in column.comparison[1] if title not in earlier]
        return f"no earlier column '{unknown[0]}'; {suggestion(unknown[0], earlier)}" if unknown else None
    if not (column.algorithm or rows_name_algorithms or column.published is not None or column.is_best_known):
        return "name the column's `algorithm`, or give its `published` figures"
    return None


def _blank_cells(plan: ExperimentPlan, entry: TableEntry, instances: Mapping[str, Instance]) -> Iterator[Fault]:
    """Columns that no run could ever fill."""
    planned = {(spec.instance, spec.label) for spec in plan.specs}
    for at, column in enumerate(entry.columns):
        chosen = [each for each in plan.infos if each.matches(entry.instances) and each.matches(column.instances)]
        if column.published is not None or column.comparison or all(info.lacking for info in chosen):
            continue
        names = [each.name for each in chosen if not column.algorithm or (each.name, column.algorithm) in planned]
        if not names and not any(info.lacking for info in chosen):
            yield f"'{column.algorithm}' runs on none of this column's instances; widen its `only`", ("columns", at)
        at_hand = [instances[name] for name in names if name in instances]
        for value in (value for value in column.value if value not in OF_EVERY_RUN):
            if at_hand and not any(value in _values_of(instance) for instance in at_hand):
                cause = f"unknown value '{value}' for these instances; {suggestion(value, _values_of(at_hand[0]))}"
                yield cause, ("columns", at, "value")


def _values_of(instance: Instance) -> list[str]:
    """The checker names its measures even for a schedule with no rows."""
    return [*OF_EVERY_RUN, *check(instance, []).metrics, *instance.bound_names]
