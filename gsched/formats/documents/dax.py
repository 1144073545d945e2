"""Pegasus's DAX workflows: jobs with runtimes, and for each child its parents."""

import io
import re
from typing import Any
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler

from gsched.core.errors import InputError
from gsched.core.instance import Instance
from gsched.core.system.notices import notice
from gsched.formats.decoding.numbers import to_time
from gsched.formats.decoding.source import Source
from gsched.formats.timed_tasks import build_on_speeds
from gsched.problems.shop.model.tables import OperationRow, index_of, indexed

_JOBS = ("job", "dax", "dag")  # the last two are whole workflows that run as one job


class _DaxHandler(ContentHandler):
    def __init__(self, source: Source) -> None:
        super().__init__()
        self.source, self.tasks = source, list[OperationRow]()
        self.open: list[tuple[str, dict[str, str]]] = []  # the tags and attributes of the unclosed elements
        self.links: list[tuple[str, str, str]] = []  # child, parent and place
        self.text: list[str] = []

    def setDocumentLocator(self, locator: Any) -> None:
        self.locator = locator

    @property
    def where(self) -> str:
        return self.source.line(self.locator.getLineNumber())

    def startElement(self, name: str, attrs: Any) -> None:
        self.open.append((tag := name.rpartition(":")[2].lower(), dict(attrs)))
        self.text = []
        if len(self.open) == 2 and tag in _JOBS:
            self.tasks.append(OperationRow(self._required(-1, "id"), 1, {}, where=self.where))
            if "runtime" in attrs:
                self._set_runtime(attrs["runtime"])
        elif tag == "parent":
            if len(self.open) != 3 or self.open[1][0] != "child":
                raise InputError("this <parent> belongs to no job; put it inside a <child>", self.where)
            self.links.append((self._required(-2, "ref"), self._required(-1, "ref"), self.where))

    def characters(self, content: str) -> None:
        self.text.append(content)

    def endElement(self, name: str) -> None:
        tag, attributes = self.open.pop()
        is_runtime = (tag, attributes.get("namespace"), attributes.get("key")) == ("profile", "pegasus", "runtime")
        if is_runtime and len(self.open) == 2 and self.open[1][0] in _JOBS and not self.tasks[-1].times:
            self._set_runtime("".join(self.text))

    def _required(self, depth: int, attribute: str) -> str:
        tag, attributes = self.open[depth]
        if not (value := attributes.get(attribute, "").strip()):
            raise InputError(f"<{tag}> has no '{attribute}'; add it", self.where)
        return value

    def _set_runtime(self, text: str) -> None:
        try:
            self.tasks[-1].times[0] = to_time(text.strip(), None if "," in text else ".")
        except ValueError as error:
            raise InputError(str(error), f"{self.where} (the runtime of {self.tasks[-1].job})") from None


def recognises(source: Source) -> bool:
    return source.head.lstrip().startswith("<") and bool(re.search(r"<(\w+:)?adag\b", source.head, re.IGNORECASE))


def read(source: Source) -> Instance:
    from defusedxml import DefusedXmlException, sax

    handler, text = _DaxHandler(source), source.text
    if text[0].isspace():  # XML allows nothing before its declaration; without that, the lines keep their numbers
        text = re.sub(r"<\?xml .*?\?>", "", text, count=1)
    try:
        sax.parse(io.StringIO(text), handler)
    except SAXParseException as error:
        cause = f"not valid XML: {error.getMessage()}; check the tags and quotes"
        raise InputError(cause, source.line(error.getLineNumber() or 1)) from None
    except DefusedXmlException:
        raise InputError("gsched reads no XML entities or outside files; remove the DOCTYPE", source.where) from None
    tasks, indexes = handler.tasks, indexed(task.job for task in handler.tasks)
    for task in tasks:
        if not task.times:
            raise InputError(f'{task.job} has no runtime; add one, as in runtime="12.5"', str(task.where))
    for child, parent, place in handler.links:
        tasks[index_of(child, indexes, "child", place)].after[index_of(parent, indexes, "parent", place)] = 0
    instance = build_on_speeds(source, tasks)
    notice(f"{source.where}: used the arcs and runtimes; ignored files and their sizes, memory and core counts")
    return instance
