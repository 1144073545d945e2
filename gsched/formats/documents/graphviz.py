"""A task graph in Graphviz's DOT: a number on a node is its time, and one on an arc the time to change machines."""

import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any

from gsched.core.errors import InputError, abridged
from gsched.core.instance import Instance
from gsched.core.notices import notice
from gsched.core.units import Time
from gsched.formats.decoding.numbers import looks_numeric, to_time
from gsched.formats.decoding.source import Source
from gsched.formats.decoding.vocabulary import means
from gsched.formats.timed_tasks import on_speeds
from gsched.problems.shop.model.drafts import OperationDraft

_OPENING = re.compile(r"""\s*(strict\s+)?(di)?graph\b\s*("[^"]*"|[\w.]+)?\s*\{""", re.IGNORECASE)
_COMMENT = re.compile(r"^\s*#.*|//.*|/\*(?s:.*?)(\*/|\Z)", re.MULTILINE)
_AMOUNTS = "weight cost comp computation runtime work load wcet delay comm communication data size label".split()
_DRAWING = frozenset("width height fontsize penwidth peripheries sides minlen arrowsize len margin id sortv".split())
_STANDARD_ERROR = 2


def recognises(source: Source) -> bool:
    return bool(_OPENING.match(_COMMENT.sub("", source.head)))


def read(source: Source) -> Instance:
    graph = _parse(source)
    if not graph.is_directed():
        raise InputError("the graph has no directions; write `digraph`, and its arcs as a -> b", source.where)
    try:
        nodes, arcs = graph.nodes(), graph.edges()
    except (TypeError, KeyError):  # how pygraphviz fails on a node whose name is empty
        raise InputError("a node has no name; give it one", source.where) from None
    if (timed := _attribute(source, nodes, graph.node_attr, "node")) is None:
        raise InputError("no node has a time; give each one, as in a [weight=4]", source.where)
    tasks = {
        node: OperationDraft(str(node), 1, {0: _time(source, node, timed, f"node {node}")}, where=source.where)
        for node in nodes
    }
    indexes, delayed = (
        {node: index for index, node in enumerate(nodes)},
        _attribute(source, arcs, graph.edge_attr, "arc"),
    )
    for arc in arcs:
        before, after = indexes[arc[0]], tasks[arc[1]].after
        delay = _time(source, arc, delayed, f"arc {arc[0]} -> {arc[1]}") if delayed and arc.attr[delayed] else 0
        after[before] = max(delay, after.get(before, 0))
    if delayed:
        notice(f"{source.where}: an arc's '{delayed}' is taken as its time between two machines")
    return on_speeds(source, list(tasks.values()))


def _parse(source: Source) -> Any:
    import pygraphviz

    text = source.text
    with _complaints() as complaints:
        try:
            return pygraphviz.AGraph(string=text)
        except ValueError:
            complaints.seek(0)
            fault = re.search(r"syntax error in line (\d+)( near .*)?", complaints.read().decode(errors="replace"))
    where = source.line(int(fault[1])) if fault else source.where
    raise InputError(f"not valid DOT{(fault and fault[2]) or ''}; check brackets, quotes and arrows", where)


@contextmanager
def _complaints() -> Iterator[IO[bytes]]:
    """Graphviz tells where a fault lies only by printing it."""
    with tempfile.TemporaryFile() as file:
        usual = os.dup(_STANDARD_ERROR)
        os.dup2(file.fileno(), _STANDARD_ERROR)
        try:
            yield file
        finally:
            os.dup2(usual, _STANDARD_ERROR)
            os.close(usual)


def _attribute(source: Source, items: Sequence[Any], defaults: Iterable[str], kind: str) -> str | None:
    """The one that holds the times."""
    names = dict.fromkeys([*(name for item in items for name in item.attr), *defaults])
    numeric = [name for name in names if name not in _DRAWING and any(looks_numeric(i.attr[name] or "") for i in items)]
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


def _time(source: Source, item: Any, attribute: str, what: str) -> Time:
    try:
        if not (text := item.attr[attribute]):
            raise ValueError(f"it has no {attribute}; give it one, or correct its name")
        return to_time(text.strip())
    except ValueError as error:
        raise InputError(str(error), f"{source.where}, {what}") from None
