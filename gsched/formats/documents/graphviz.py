"""A task graph in Graphviz's DOT: a number on a node is its time, and one on an arc the time to change machines."""

import re
from collections.abc import Collection

from gsched.core.errors import InputError, abridged
from gsched.core.instance import Instance
from gsched.core.system.notices import notice
from gsched.core.units import Time
from gsched.formats.decoding.numbers import looks_numeric, to_time
from gsched.formats.decoding.source import Source
from gsched.formats.decoding.vocabulary import means
from gsched.formats.documents.dot import Attributes, Digraph
from gsched.formats.timed_tasks import on_speeds
from gsched.problems.shop.model.tables import OperationRow

_OPENING = re.compile(r"""\s*(strict\s+)?(di)?graph\b\s*("[^"]*"|[\w.]+)?\s*\{""", re.IGNORECASE)
_COMMENT = re.compile(r"^\s*#.*|//.*|/\*(?s:.*?)(\*/|\Z)", re.MULTILINE)
_AMOUNTS = "weight cost comp computation runtime work load wcet delay comm communication data size label".split()
_DRAWING = frozenset("width height fontsize penwidth peripheries sides minlen arrowsize len margin id sortv".split())


def recognises(source: Source) -> bool:
    return bool(_OPENING.match(_COMMENT.sub("", source.head)))


def read(source: Source) -> Instance:
    graph = Digraph(source)
    if (timed := _attribute(source, graph.nodes.values(), "node")) is None:
        raise InputError("no node has a time; give each one, as in a [weight=4]", source.where)
    tasks = {
        node: OperationRow(node, 1, {0: _time(source, attributes, timed, f"node {node}")}, where=source.where)
        for node, attributes in graph.nodes.items()
    }
    indexes = {node: index for index, node in enumerate(tasks)}
    delayed = _attribute(source, [arc.attributes for arc in graph.arcs], "arc")
    for tail, head, attributes in graph.arcs:
        before, after = indexes[tail], tasks[head].after
        delay = (
            _time(source, attributes, delayed, f"arc {tail} -> {head}") if delayed and attributes.get(delayed) else 0
        )
        after[before] = max(delay, after.get(before, 0))
    if delayed:
        notice(f"{source.where}: an arc's '{delayed}' is taken as its time between two machines")
    return on_speeds(source, list(tasks.values()))


def _attribute(source: Source, items: Collection[Attributes], kind: str) -> str | None:
    """The one that holds the times."""
    found = (name for item in items for name, text in item.items() if name not in _DRAWING and looks_numeric(text))
    numeric = list(dict.fromkeys(found))
    if said := [name for role, name in source.hint("column", ()) if role == "duration" and kind == "node"]:
        return said[0]
    numeric = [name for name in numeric if name not in source.hint("ignore", ())]
    known = [name for name in numeric if means(name, "duration")]
    known += sorted(
        (name for name in numeric if name.lower() in _AMOUNTS), key=lambda name: _AMOUNTS.index(name.lower())
    )
    if kind == "node" and (unknown := [name for name in numeric if name not in known]):
        if known in ([], ["label"]) and len(unknown) > 1:
            choices = ", or ".join(f"--column duration={name}" for name in unknown)
            raise InputError(f"a node has several numbers: add {choices}", source.where)
        known = unknown if known in ([], ["label"]) else known
    if others := [name for name in numeric if name not in known[:1] and name != "label"]:
        source.leave_out(f"the {kind}s' {abridged(others)}")
    return known[0] if known else None


def _time(source: Source, item: Attributes, attribute: str, what: str) -> Time:
    try:
        if not (text := item.get(attribute)):
            raise ValueError(f"it has no {attribute}; give it one, or correct its name")
        return to_time(text.strip())
    except ValueError as error:
        raise InputError(str(error), f"{source.where}, {what}") from None
