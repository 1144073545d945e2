"""The errors that reach users as one message, each with its exit status."""

import difflib
from collections.abc import Iterable


class GschedError(Exception):
    """Base of every error that gsched raises on purpose."""

    exit_status = 1


class InputError(GschedError, ValueError):
    """A file, option or argument is wrong. The message gives the place, the cause and the remedy."""

    exit_status = 2

    def __init__(self, cause: str, where: str = "") -> None:
        super().__init__(f"{where}: {cause}" if where else cause)


class InfeasibleError(GschedError):
    """The instance is well formed, but no schedule exists."""


class UndecidedError(GschedError):
    """The budget ran out before a schedule was found, and there may be none."""


class SolverError(GschedError):
    """A solver's answer failed the checker: a fault in gsched, never in the input."""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The nearest of the choices as a question, or else the first few of them."""
    names = {name.casefold(): name for name in choices}
    if nearest := difflib.get_close_matches(word.casefold(), names, n=1):
        return f"did you mean '{names[nearest[0]]}'?"
    return f"choose from {abridged(names.values())}" if names else "there is none to choose from"


def abridged(words: Iterable[object], most: int = 12) -> str:
    """A comma-separated list that stays short."""
    texts = [str(word) for word in words]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if len(texts) > most else "")


def listed(words: Iterable[str], conjunction: str = "and") -> str:
    """'a, b and c'."""
    *others, last = words
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def counted(count: int, noun: str) -> str:
    """'1 job', '2 jobs'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
