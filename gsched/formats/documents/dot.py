"""The DOT language, as far as nodes, arcs and their attributes.

Graphviz's own parser is not used: its Python binding needs glib and X11 from the system.
"""

import re
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

from gsched.core import limits
from gsched.core.errors import InputError
from gsched.formats.decoding.source import Source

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


class Arc(NamedTuple):
    tail: str
    head: str
    attributes: Attributes


class _Token(NamedTuple):
    kind: str  # a name, the end, or else the keyword or sign itself
    text: str
    offset: int


class Digraph:
    """Nodes in the order of their first mention. Each node and arc has the defaults that held where it was made."""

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
        """A graph or subgraph from its name on. Returns its nodes; a name that comes again goes on with the same."""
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
        """Nodes, a chain of arcs, a subgraph, or an attribute of the graph. Returns the nodes that it mentions."""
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
