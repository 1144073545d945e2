"""What a config says of an outside solver: what to run, and which files make it what it is. Nothing here runs it."""

import hashlib
import json
import os
import re
import shlex
import shutil
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gsched.core.errors import GschedError, InputError, suggestion
from gsched.core.system.files import note_input

COMMAND, PYTHON = KINDS = ("command", "python")
RUN_PLACEHOLDERS = ("instance", "output", "seed", "seconds")
SCRIPT_SUFFIXES = (
    ".py",
    ".sh",
    ".bash",
    ".jar",
    ".jl",
    ".r",
    ".js",
    ".mjs",
    ".ts",
    ".rb",
    ".pl",
    ".lua",
    ".mzn",
    ".dll",
)
_PLACEHOLDER = re.compile(r"\{(\{[A-Za-z_][\w-]*\})\}|\{([A-Za-z_][\w-]*)\}")  # {{word}} stands for {word} itself


@dataclass(frozen=True)
class OutsideSolver:
    kind: str
    words: tuple[str, ...]  # as the config has them: a command, or a file and a function in it
    folder: Path  # absolute: what its paths are relative to
    hashes: tuple[tuple[str, str], ...]  # of its own files, by their paths as written
    format: str  # in which it gets the instance
    grace: float  # seconds
    installed: str = ""  # the hash of a program that the PATH leads to, which may differ from worker to worker
    parameters: str = ""  # in words, for whoever is to trust it

    @property
    def version(self) -> str:
        """A hash of all that can change the solver's answers. Moving the config's folder does not change it."""
        identity = self.kind, self.words, self.hashes, self.format, self.grace, self.installed
        return hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:16]

    @property
    def placeholders(self) -> set[str]:
        words = self.words if self.kind == COMMAND else ()
        return {found[2] for word in words for found in _PLACEHOLDER.finditer(word) if found[2]}

    def __str__(self) -> str:
        what = shlex.join(self.words) if self.kind == COMMAND else f"the Python function {':'.join(self.words)}"
        return f"{what} with {self.parameters}" if self.parameters else what

    def path_of(self, written: str) -> Path:
        return self.folder / os.path.expanduser(written)

    def require_parameters(self, names: Iterable[str]) -> None:
        for name in set(names) & set(RUN_PLACEHOLDERS):
            raise InputError(f"'{name}' is given by each run, so it cannot be a parameter; choose another name")
        for name in sorted(self.placeholders.difference(known := [*RUN_PLACEHOLDERS, *names])):
            remedy = f"{suggestion(name, known)} (or write {{{{{name}}}}} to pass the braces on)"
            raise InputError(f"nothing fills {{{name}}} in the command; {remedy}")

    def require_unchanged(self) -> None:
        """Refuses files that changed since planning, lest a result be stored under the version of other code."""
        for written, expected in self.hashes:
            if not (path := _beside(self.folder, written)):
                raise GschedError(f"{self.path_of(written)} is not on this machine; workers need the same paths")
            if _hash(path) != expected:
                raise GschedError(f"{path} is not the file that the experiment began with; run again")

    def arguments(self, run_values: Mapping[str, Any], parameters: Mapping[str, Any]) -> list[str]:
        """The command line of one run. It starts in a folder of its own, so the config's paths are made absolute."""
        if self.kind == PYTHON:
            values = {
                name: self._absolute(value) if isinstance(value, str) else value for name, value in parameters.items()
            }
            keywords = json.dumps(values | {name: run_values[name] for name in ("seed", "seconds")})
            host, (file, function) = str(Path(__file__).with_name("function_host.py")), self.words
            files = str(run_values["instance"]), str(run_values["output"])
            return [sys.executable, "-BPu", host, self._absolute(file), function, *files, keywords]
        texts = {name: _text(value) for name, value in {**parameters, **run_values}.items()}
        program, *rest = (_PLACEHOLDER.sub(lambda found: found[1] or texts[found[2]], word) for word in self.words)
        return [str(_program(self.folder, program)), *map(self._absolute, rest)]

    def _absolute(self, word: str) -> str:
        option, equals, value = word.partition("=") if word.startswith("-") else ("", "", word)
        if value.replace(".", "").isdecimal():  # a seed stays a number, also beside a file called 1
            return word
        is_folder = _is_path(value) and value.strip("./") and os.path.isdir(self.folder / value)
        return f"{option}{equals}{self.path_of(value)}" if is_folder or _beside(self.folder, value) else word


def from_command(words: Sequence[str], folder: Path, files: Sequence[str], format: str, grace: float) -> OutsideSolver:
    """A solver whose version covers its program and scripts, but not its other arguments, which may be logs."""
    folder = folder.absolute()
    if any("\0" in word for word in words) or any(found[2] for found in _PLACEHOLDER.finditer(words[0])):
        raise InputError("a command begins with the plain name of a program, and holds no NUL; correct it")
    program = _program(folder, words[0])
    scripts = [word for word in words[1:] if Path(word).suffix.casefold() in SCRIPT_SUFFIXES and _beside(folder, word)]
    first = next((word for word in words[1:] if not word.startswith("-")), "")
    if folder not in Path(os.path.normpath(program)).parents and _beside(folder, first):  # an interpreter, then
        scripts.append(first)
    elif Path(first).suffix.casefold() in SCRIPT_SUFFIXES and not re.search(r"[\s{]", first):
        scripts.append(first)  # so that it is reported if it is missing
    by_path = program == _beside(folder, words[0])
    hashes = _hashes(folder, [*([words[0]] if by_path else []), *scripts, *files])
    return OutsideSolver(COMMAND, tuple(words), folder, tuple(hashes), format, grace, "" if by_path else _hash(program))


def from_function(reference: str, folder: Path, files: Sequence[str], grace: float) -> OutsideSolver:
    folder, (file, _, function) = folder.absolute(), reference.rpartition(":")
    if not file or not function.isidentifier():
        raise InputError(f"expected a file and a function in it, as in solver.py:solve; found '{reference:.60}'")
    return OutsideSolver(PYTHON, (file, function), folder, tuple(_hashes(folder, [file, *files])), "json", grace)


def _program(folder: Path, word: str) -> Path:
    if (path := _beside(folder, word)) and os.access(path, os.X_OK):
        return path
    if found := shutil.which(str(folder / word) if _is_path(word) else word):
        return Path(found).absolute()
    if path:
        raise InputError(f"{path} cannot be run; make it executable (chmod +x), or put its interpreter before it")
    remedy = "give each argument as an item of the list" if " " in word else "paths are relative to the config"
    raise InputError(f"there is no program '{word}'; {remedy}")


def _hashes(folder: Path, files: Iterable[str]) -> list[tuple[str, str]]:
    paths = {written: _beside(folder, written) for written in files}
    for written in (written for written, path in paths.items() if not path):
        raise InputError(f"there is no file {folder / written}; paths are relative to the config")
    return [(written, _hash(path)) for written, path in paths.items() if path]


def _hash(path: Path) -> str:
    note_input(path)
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"cannot read {path} ({error.strerror}); allow that, so that an edit can be noticed") from None


def _beside(folder: Path, word: str) -> Path | None:
    path = folder / os.path.expanduser(word)
    return path if os.path.isfile(path) else None


def _is_path(word: str) -> bool:
    return "/" in word or os.sep in word


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(map(_text, value))
    return value if isinstance(value, str) else str(value) if isinstance(value, Path) else json.dumps(value)
