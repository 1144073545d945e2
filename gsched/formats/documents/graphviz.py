"""A task graph in Graphviz's DOT: a number on a node is its time, and one on an arc the time to change machines.

Graphviz's own parser is not used: its Python binding needs glib and X11 from the system.
"""

import re
from collections.abc import Collection, Iterator
from itertools import pairwise, product
from typing import NamedTuple

from gsched.core import limits
from gsched.core.errors import InputError, abridged
from gsched.core.instance import Instance
from gsched.core.system.notices import notice
from gsched.core.units import Time
from gsched.formats.decoding.numbers import looks_numeric, to_time
from gsched.formats.decoding.source import Source
from gsched.formats.decoding.vocabulary import means
from gsched.formats.timed_tasks import build_on_speeds
from gsched.problems.shop.model.tables import OperationRow

Attributes = dict[str, str]
_TOKEN = re.compile(
    r"""(?P<blank>\s+|\#.*|//.*|/\*(?s:.*?)(?:\*/|\Z))
    |"(?P<quoted>(?s:[^"\\]|\\.)*+)"
    |(?P<word>-?[\w.\x80-\U0010ffff]+)
    |->|--|.""",
    re.VERBOSE,
)
_ESCAPE, _ESCAPED = re.compile(r"\\.", re.DOTALL), {'\\"': '"', "\\\n": ""}
_ANGLE = re.compile("[<>]")
_KEYWORDS = frozenset("strict graph digraph subgraph node edge".split())
_NAME, _END = "name", "end"
_OPENING = re.compile(r"""\s*(strict\s+)?(di)?graph\b\s*("[^"]*"|[\w.]+)?\s*\{""", re.IGNORECASE)
_COMMENT = re.compile(r"^\s*#.*|//.*|/\*(?s:.*?)(\*/|\Z)", re.MULTILINE)
_AMOUNTS = "weight cost comp computation runtime work load wcet delay comm communication data size label".split()
_DRAWING = frozenset("width height fontsize penwidth peripheries sides minlen arrowsize len margin id sortv".split())


class Arc(NamedTuple):
    tail: str
    head: str
    attributes: Attributes


class _Token(NamedTuple):
    kind: str  # a name, the end, or else the keyword or sign itself
    text: str
    offset: int


class Digraph:
    """Parses DOT into nodes, in the order of first mention, and arcs. Each has the defaults that held at its place."""

    def __init__(self, source: Source) -> None:
        self.nodes: dict[str, Attributes] = {}
        self.arcs: list[Arc] = []
        self._source, self._tokens = source, _tokens(source.text)
        self._next = next(self._tokens)
        self._subgraphs: dict[str, tuple[dict[str, None], dict[str, Attributes]]] = {}
        self._only_arcs: dict[tuple[str, str], Arc] | None = {} if self._accept("strict") else None
        if self._accept("graph"):
            raise InputError("the graph has no directions; write `digraph`, and its arcs as a -> b", source.where)
        self._expect("digraph")
        self._block({"node": {}, "edge": {}}, 0)
        if self._next.kind != _END:
            raise InputError("there is more after the graph's last bracket; keep one graph in a file", self._where())

    def _block(self, inherited: dict[str, Attributes], depth: int) -> list[str]:
        """Parses a graph or subgraph from its name on, and returns its nodes. A repeated name adds to the same one."""
        limits.require_at_most(depth, limits.NESTING, "nested subgraphs", self._source.where)
        name = self._name() if self._next.kind == _NAME else None
        members, own = self._subgraphs.setdefault(name, ({}, {})) if name and depth else ({}, {})
        defaults = {kind: values | own.get(kind, {}) for kind, values in inherited.items()}
        self._expect("{")
        while not self._accept("}"):
            if self._accept("graph"):
                self._attributes()
            elif kind := self._accept("node", "edge"):
                own[kind] = own.get(kind, {}) | self._attributes()
                defaults[kind] |= own[kind]
            else:
                members |= dict.fromkeys(self._statement(defaults, depth))
            self._accept(";")
        return list(members)

    def _statement(self, defaults: dict[str, Attributes], depth: int) -> list[str]:
        """Parses nodes, a chain of arcs, a subgraph, or an attribute of the graph. Returns the nodes in it."""
        first = self._name() if self._next.kind == _NAME else None
        if first is not None and self._accept("="):
            self._name()
            return []
        groups = [self._group(defaults, depth, first)]
        while self._accept("->"):
            groups.append(self._group(defaults, depth, None))
        attributes = self._attributes()
        if len(groups) == 1 and first is not None:
            for node in groups[0]:
                self.nodes[node] |= attributes
        for tails, heads in pairwise(groups):
            limits.require_at_most(len(self.arcs) + len(tails) * len(heads), limits.LINES, "arcs", self._source.where)
            for tail, head in product(tails, heads):
                self._arc(tail, head, defaults["edge"]).attributes.update(attributes)
        return [node for group in groups for node in group]

    def _group(self, defaults: dict[str, Attributes], depth: int, first: str | None) -> list[str]:
        if first is None and (self._accept("subgraph") or self._next.kind == "{"):
            return self._block(defaults, depth + 1)
        names = [self._node(self._name() if first is None else first, defaults["node"])]
        while self._accept(","):
            names.append(self._node(self._name(), defaults["node"]))
        return names

    def _node(self, name: str, defaults: Attributes) -> str:
        if not name:
            raise InputError("a node has no name; give it one", self._where())
        while self._accept(":"):  # a port, which matters only to a drawing
            self._name()
        self.nodes.setdefault(name, dict(defaults))
        return name

    def _arc(self, tail: str, head: str, defaults: Attributes) -> Arc:
        arc = Arc(tail, head, dict(defaults))
        if self._only_arcs is not None and (earlier := self._only_arcs.setdefault((tail, head), arc)) is not arc:
            return earlier
        self.arcs.append(arc)
        return arc

    def _attributes(self) -> Attributes:
        attributes = {}
        while self._accept("["):
            while not self._accept("]"):
                key = self._name()
                self._expect("=")
                attributes[key] = self._name()
                self._accept(",", ";")
        return attributes

    def _name(self) -> str:
        text = self._expect(_NAME)
        while self._accept("+"):
            text += self._expect(_NAME)
        return text

    def _accept(self, *kinds: str) -> str | None:
        if (kind := self._next.kind) not in kinds:
            return None
        self._next = next(self._tokens)
        return kind

    def _expect(self, kind: str) -> str:
        token = self._next
        if not self._accept(kind):
            place = "at its end" if token.kind == _END else f"near '{token.text:.40}'"
            raise InputError(f"not valid DOT {place}; check brackets, quotes and arrows", self._where())
        return token.text

    def _where(self) -> str:
        return self._source.line(self._source.text.count("\n", 0, self._next.offset) + 1)


def _tokens(text: str) -> Iterator[_Token]:
    offset = 0
    while match := _TOKEN.match(text, offset):
        start, offset = match.span()
        if match.lastgroup == "quoted":
            yield _Token(_NAME, _ESCAPE.sub(lambda pair: _ESCAPED.get(pair[0], pair[0]), match["quoted"]), start)
        elif match.lastgroup == "word":
            yield _Token(match[0].lower() if match[0].lower() in _KEYWORDS else _NAME, match[0], start)
        elif match[0] == "<" and (end := _end_of_html(text, start)):
            offset = end
            yield _Token(_NAME, text[start + 1 : end - 1], start)
        elif match.lastgroup != "blank":
            yield _Token(match[0], match[0], start)
    yield _Token(_END, "", len(text))


def _end_of_html(text: str, start: int) -> int | None:
    depth = 0
    for angle in _ANGLE.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    return None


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
    return build_on_speeds(source, list(tasks.values()))


def _attribute(source: Source, items: Collection[Attributes], kind: str) -> str | None:
    """Chooses the attribute that holds the times of the nodes, or of the arcs."""
    found = (name for item in items for name, text in item.items() if name not in _DRAWING and looks_numeric(text))
    numeric = list(dict.fromkeys(found))
    if stated := [name for role, name in source.hint("column", ()) if role == "duration" and kind == "node"]:
        return stated[0]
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
