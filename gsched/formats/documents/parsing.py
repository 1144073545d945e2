"""YAML and JSON, read so that the meaning of a value is left to the key it stands under.

Every scalar but null comes back as text: a schema then makes `010` ten, `1e-3` a number, and leaves a machine called
`no` its name. Repeated keys, deep nesting and exploding aliases are refused.
"""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import yaml

from gsched.core import limits
from gsched.core.declaration import KeyPath, key_text
from gsched.core.errors import InputError

_NULLS = {"", "~", "null", "Null", "NULL"}
_NO_KEY = object()
_MANY_BRACKETS = re.compile(rf"(?:[\[{{]\s*){{{limits.NESTING + 1}}}")
_TOO_DEEP = f"values are nested more than {limits.NESTING} deep; flatten them"


@dataclass
class _Unclosed:
    """A list or map whose end is still to come."""

    value: Any
    anchor: str | None
    size_before: int
    key: Any = _NO_KEY


class Document:
    def __init__(self, text: str, where: str, unquoted: Callable[[str], Any] = str) -> None:
        """`unquoted` converts the scalars that have no quotes, for values that no schema will see."""
        self.text, self.where, self.unquoted = text, where, unquoted
        self.value = self._from_json() if text.lstrip()[:1] in "{[" else self._from_yaml()

    def locate(self, path: KeyPath) -> str:
        """The file, line and key of a value. It reads the text again, so it is for errors only."""
        node, line, found = None, "", 0
        with suppress(yaml.YAMLError):  # some JSON is not YAML; the key alone must do then
            node = yaml.compose(self.text.replace("\t", "  "), _loader())
        for part in path:
            if isinstance(node, yaml.MappingNode):
                start, node = next((pair for pair in node.value if pair[0].value == str(part)), (None, None))
            elif isinstance(node, yaml.SequenceNode) and isinstance(part, int) and part < len(node.value):
                start = node = node.value[part]
            else:
                break
            if start is not None:
                line, found = f", line {start.start_mark.line + 1}", found + 1
        shown = key_text(path[:found] if found else path)
        return f"{self.where}{line}" + (f" ({shown})" if shown else "")

    def place(self, *path: str | int) -> "LazyPlace":
        return LazyPlace(self, path)

    def _from_json(self) -> Any:
        try:
            value = json.loads(
                self.text,
                parse_int=self.unquoted,
                parse_float=self.unquoted,
                parse_constant=str,
                object_pairs_hook=_no_repeats,
            )
        except RecursionError:
            raise InputError(_TOO_DEEP, self.where) from None
        except ValueError:
            return self._from_yaml()  # flow-style YAML, or else a fault that it reports with a line
        level = [value]
        for _ in range(limits.NESTING + 1):
            inside = (item.values() if isinstance(item, dict) else item for item in level)
            if not (level := [item for items in inside for item in items if isinstance(item, list | dict)]):
                return value
        raise InputError(_TOO_DEEP, self.where)

    def _from_yaml(self) -> Any:
        if _MANY_BRACKETS.search(self.text):  # the scanner reads ahead through them all, in quadratic time
            raise InputError(_TOO_DEEP, self.where)
        try:
            return self._build(yaml.parse(_without_tabs(self.text), _loader()))
        except yaml.MarkedYAMLError as error:
            mark = error.context_mark if "while" in (error.context or "") and error.context_mark else error.problem_mark
            lines = sorted({mark.line + 1 for mark in (mark, error.problem_mark) if mark})
            where = f"{self.where}, line {' to '.join(map(str, lines))}"
            raise InputError(
                f"not valid YAML or JSON: {error.problem}; check indents, brackets and quotes", where
            ) from None
        except yaml.YAMLError:
            raise InputError("not valid YAML or JSON: it holds a control character; remove that", self.where) from None

    def _build(self, events: Iterator[Any]) -> Any:
        root = _Unclosed([], None, 0)
        stack, anchors, size, aliased = [root], dict[str, tuple[Any, int]](), 0, 0
        for event in events:
            if isinstance(event, yaml.ScalarEvent):
                is_key = isinstance(stack[-1].value, dict) and stack[-1].key is _NO_KEY
                value: Any = event.value
                if not (event.style or is_key):
                    value = None if value in _NULLS else self.unquoted(value)
                anchor, grown = event.anchor, 1
                size += 1
            elif isinstance(event, yaml.CollectionStartEvent):
                stack.append(_Unclosed({} if isinstance(event, yaml.MappingStartEvent) else [], event.anchor, size))
                size += 1
                if len(stack) > limits.NESTING + 1:
                    raise self._fault(event, _TOO_DEEP)
                continue
            elif isinstance(event, yaml.CollectionEndEvent):
                closed = stack.pop()
                value, anchor, grown = self._merged(event, closed.value), closed.anchor, size - closed.size_before
            elif isinstance(event, yaml.AliasEvent):
                if event.anchor not in anchors:
                    raise self._fault(
                        event, f"the alias *{event.anchor} has no anchor before it; put a pattern in quotes"
                    )
                (value, grown), anchor = anchors[event.anchor], None
                size, aliased = size + grown, aliased + grown
                if aliased > limits.ALIASED_VALUES:
                    raise self._fault(event, f"aliases expand past the limit of {limits.ALIASED_VALUES:,} values")
            else:
                continue
            if anchor:
                anchors[anchor] = value, grown
            self._add(event, stack[-1], value)
        documents = [document for document in root.value if document is not None]
        if len(documents) > 1:
            raise InputError(f"the file holds {len(documents)} YAML documents; keep one to a file", self.where)
        return documents[0] if documents else None

    def _add(self, event: Any, parent: _Unclosed, value: Any) -> None:
        if isinstance(parent.value, list):
            parent.value.append(value)
        elif parent.key is not _NO_KEY:
            parent.value[parent.key], parent.key = value, _NO_KEY
        elif not isinstance(value, str):
            raise self._fault(event, "a key must be plain text; put text with brackets in quotes")
        elif value in parent.value:
            raise self._fault(event, f"the key '{value}' appears twice; remove one")
        else:
            parent.key = value

    def _merged(self, event: Any, value: Any) -> Any:
        if not isinstance(value, dict) or "<<" not in value:
            return value
        merged = value.pop("<<")
        for base in merged if isinstance(merged, list) else [merged]:
            if not isinstance(base, dict):
                raise self._fault(event, "'<<' must name a map")
            value = base | value
        return value

    def _fault(self, event: Any, cause: str) -> InputError:
        return InputError(cause, f"{self.where}, line {event.start_mark.line + 1}")


class LazyPlace(NamedTuple):
    document: Document
    path: KeyPath

    def __str__(self) -> str:
        return self.document.locate(self.path)


def _loader() -> Any:
    return getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(mapping := dict(pairs)) < len(pairs):
        raise ValueError
    return mapping


def _without_tabs(text: str) -> str:
    """YAML forbids tabs in indents. Where all indents are tabs, their meaning is plain; a mixture is left to fail."""
    if "\t" not in text or re.search(r"^ +\S", text, re.MULTILINE):
        return text
    return re.sub(r"^\t+", lambda tabs: "  " * len(tabs[0]), text, flags=re.MULTILINE)
