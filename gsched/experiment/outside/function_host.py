"""A script: calls a solver's Python function, and writes what it returns. It imports nothing of gsched."""

import json
import os
import sys
from collections.abc import Mapping
from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_loader
from pathlib import Path
from types import ModuleType
from typing import Any

ROW = ("kind", "job", "operation", "machine", "start", "end")


def load(path: Path) -> ModuleType:
    """As an import would, so that it finds the modules beside it and its own processes find it."""
    sys.path.insert(0, str(path.parent))
    loader = SourceFileLoader(f"solver_{path.stem}" if path.stem in sys.modules else path.stem, str(path))
    spec = spec_from_loader(loader.name, loader)
    assert spec
    module = sys.modules[loader.name] = module_from_spec(spec)
    exec(compile(path.read_bytes(), path, "exec"), vars(module))  # a cached .pyc can miss an edit within a second
    return module


def as_content(answer: Any) -> Any:
    if getattr(answer, "staffing", None):  # a result of gsched.solve, as on the next line
        return {key: as_content(getattr(answer, key)) for key in ("schedule", "staffing")}
    answer = getattr(answer, "schedule", answer)
    if isinstance(answer, Mapping | str) or not hasattr(answer, "__iter__"):
        return answer
    return [as_row(item) if isinstance(item, tuple | list) else item for item in answer]


def as_row(values: Any) -> Any:
    """A row may leave out its kind."""
    if hasattr(values, "_asdict"):
        return values._asdict()
    return dict(zip(ROW[-len(values) :], values, strict=True)) if len(values) in (len(ROW) - 1, len(ROW)) else values


def as_plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else dict(value) if isinstance(value, Mapping) else float(value)


def main(file: str, name: str, instance: str, output: str, keywords: str) -> None:
    sys.argv[:] = [file]
    if not callable(function := getattr(load(Path(file)), name, None)):
        sys.exit(f"{file} has no function '{name}'")
    answer = function(json.loads(Path(instance).read_bytes()), **json.loads(keywords))
    if answer is None:
        sys.exit(f"{name} returned nothing")
    Path(output).write_text(json.dumps(as_content(answer), default=as_plain), encoding="utf-8")
    sys.stdout.flush()
    os._exit(0)  # a thread that it left behind must not make it late


if __name__ == "__main__":
    main(*sys.argv[1:])
