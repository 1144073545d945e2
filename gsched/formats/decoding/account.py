"""How a file was understood, for `gsched inspect` and the summary of `solve`."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import NamedTuple


class ColumnRole(NamedTuple):
    sheet: str | None
    number: int  # from 1
    heading: str
    role: str
    evidence: str


@dataclass
class Account:
    format: str | None = None
    encoding: str | None = None
    sheets: list[str] = field(default_factory=list)
    columns: list[ColumnRole] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    summary: str = ""  # of a table, in one line


_current: ContextVar[Account | None] = ContextVar("account", default=None)


def current_account() -> Account:
    return _current.get() or Account()


@contextmanager
def accounting(account: Account) -> Iterator[Account]:
    """Fills in the account of the file that is read inside, as far as the reading gets."""
    token = _current.set(account)
    try:
        yield account
    finally:
        _current.reset(token)
