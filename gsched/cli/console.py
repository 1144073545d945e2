"""Results go to standard output; progress and notices to standard error."""

import logging
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from gsched.core.notices import logger

if TYPE_CHECKING:
    from rich.console import Console

    from gsched.experiment.study import Table

INTERRUPTED = 130
PIPE_WIDTH = 200
COLUMN_GAP = 2


def complain(message: str) -> None:
    print(message, file=sys.stderr, flush=True)  # looked up now: a live display redirects the stream


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        complain(f"note: {record.getMessage()}")


@contextmanager
def show_notices() -> Iterator[None]:
    logger.addHandler(handler := _Notices())
    try:
        yield
    finally:
        logger.removeHandler(handler)


def console(errors: bool = False) -> "Console":
    """Never reads markup, so that a name such as [red] stays a name."""
    import os

    from rich.console import Console

    piped = not (sys.stderr if errors else sys.stdout).isatty() and "COLUMNS" not in os.environ
    return Console(stderr=errors, markup=False, highlight=False, emoji=False, width=PIPE_WIDTH if piped else None)


def print_facts(facts: Sequence[tuple[str, object]]) -> None:
    width = max(len(name) for name, _ in facts)
    for name, value in facts:
        print(f"{name:{width}}  {value}")


def print_rows(title: str, header: Sequence[str], rows: Sequence[Sequence[str]], is_text: Sequence[bool]) -> None:
    from rich import box
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading, left in zip(header, is_text, strict=True):
        table.add_column(Text(heading), justify="left" if left else "right", overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    output = console()
    if title:
        output.print(Text(title, style="bold"))
    output.print(table)


def print_table(table: "Table", most_rows: int = 60) -> None:
    """A table too wide for the terminal comes in parts, each with its leading names. No figure is ever cut."""
    from gsched.report.markup import shown_rows, text_columns

    rows, is_text, output = shown_rows(table, most_rows), text_columns(table), console()
    columns = list(range(len(table.header)))
    if table.header[0] == "instances" and len({row[0] for row in rows}) == 1:
        columns.remove(0)
    widths = [
        max(map(len, [*heading.split(), *(row[i] for row in rows), ""])) + COLUMN_GAP
        for i, heading in enumerate(table.header)
    ]
    leading = next((position for position, index in enumerate(columns) if not is_text[index]), 1)
    parts = [columns[:leading]]
    for index in columns[leading:]:
        if len(parts[-1]) > leading and sum(widths[i] for i in [*parts[-1], index]) > output.width + COLUMN_GAP:
            parts.append(columns[:leading])
        parts[-1].append(index)
    for part in parts:
        title = table.title if part is parts[0] else "(continued)"
        print_rows(
            title, [table.header[i] for i in part], [[row[i] for i in part] for row in rows], [is_text[i] for i in part]
        )
    more = [f"{len(table.rows) - most_rows:,} more rows are in the CSV file."] if len(table.rows) > most_rows else []
    for note in (*more, *table.notes):
        output.print(note, style="dim", soft_wrap=not output.is_terminal)
    output.print()
