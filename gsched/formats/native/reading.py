"""Reads gsched's own YAML and JSON instances, by the declaration of the problem that they name."""

from gsched.core.errors import InputError, suggestion
from gsched.core.instance import Instance
from gsched.formats.decoding.source import Source
from gsched.formats.documents.parsing import Document
from gsched.formats.native.flowshop import FlowShopFile
from gsched.formats.native.routing import RoutingFile
from gsched.formats.native.shop import JobShopFile, TasksFile

FILES: dict[str, type[TasksFile | JobShopFile | FlowShopFile | RoutingFile]] = {
    "tasks": TasksFile,
    "jobshop": JobShopFile,
    "flowshop": FlowShopFile,
    "routing": RoutingFile,
}
PROBLEM_BY_KEY = {"tasks": "tasks", "times": "flowshop", "jobs": "jobshop", "executors": "routing"}


def recognises(value: object) -> bool:
    return True  # its messages are the best guide to a document that nobody else knows


def read(source: Source, document: Document) -> Instance:
    content = document.value
    if not isinstance(content, dict):
        raise InputError("expected lines of 'key: value', starting with 'problem:'", source.where)
    problem = content.get("problem") or next((kind for key, kind in PROBLEM_BY_KEY.items() if key in content), "")
    if not isinstance(problem, str) or problem.strip().lower() not in FILES:
        if "algorithms" in content:
            raise InputError("this is an experiment's config; use `gsched run`", source.where)
        cause = f"unknown problem {problem!r:.40}" if problem else "the key 'problem' is missing"
        raise InputError(f"{cause}; {suggestion(str(problem), FILES)}", document.locate(("problem",)))
    return FILES[problem.strip().lower()].parse(content, document.locate).build(source, document)
