"""Results go to standard output; progress and notices to standard error."""

import logging
import os
import sys
import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from gsched.core.errors import GschedError
from gsched.core.system.names import printable, printable_lines
from gsched.core.system.notices import logger

if TYPE_CHECKING:
    from rich.console import Console

    from gsched.experiment.analysis.results import ResultTable

INTERRUPTED = 130
PIPE_WIDTH = 200
COLUMN_GAP = 2

Advance = Callable[[str, int, int], None]  # what is being done, the pieces done, and of how many


def complain(message: str) -> None:
    # The stream is looked up now, because a live display redirects it.
    print(printable_lines(message), file=sys.stderr, flush=True)


def say(*lines: str) -> None:
    print(*map(printable, lines), sep="\n")


def write_outputs(*outputs: tuple[Path | None, Callable[[Path], None]]) -> bool:
    """Writes each output that has a path. One that fails is reported, and costs neither the others nor the answer."""
    written = True
    for path, write in outputs:
        try:
            if path:
                write(path)
        except (OSError, GschedError) as error:
            complain(f"error: {described(error)}")
            written = False
    return written


def described(error: Exception) -> str:
    return f"{error.filename or 'output'}: {error.strerror or error}" if isinstance(error, OSError) else str(error)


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
    """A rich console that reads no markup, so that a name such as [red] stays a name."""
    from rich.console import Console

    piped = not (sys.stderr if errors else sys.stdout).isatty() and "COLUMNS" not in os.environ
    return Console(stderr=errors, markup=False, highlight=False, emoji=False, width=PIPE_WIDTH if piped else None)


@contextmanager
def progress_bar() -> Iterator[Advance]:
    """A bar for work that comes in counted pieces. It shows on a terminal only."""
    from rich import progress

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
    )
    errors = console(errors=True)
    with progress.Progress(*columns, console=errors, transient=True, disable=not errors.is_terminal) as bar:
        task = bar.add_task("", total=None, visible=False)
        yield lambda what, done, total: bar.update(task, description=what, completed=done, total=total, visible=True)


def print_facts(facts: Sequence[tuple[str, object]]) -> None:
    width = max(len(name) for name, _ in facts)
    say(*(f"{name:{width}}  {value}".rstrip() for name, value in facts))


def print_rows(title: str, header: Sequence[str], rows: Sequence[Sequence[str]], is_text: Sequence[bool]) -> None:
    from rich import box
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading, left in zip(header, is_text, strict=True):
        table.add_column(Text(printable_lines(heading)), justify="left" if left else "right", overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    output = console()
    if title:
        output.print(Text(printable(title), style="bold"))
    output.print(table)


def print_table(table: "ResultTable", most_rows: int = 60) -> None:
    from gsched.report.experiment.markup import shown_rows, text_columns

    rows, is_text, output = shown_rows(table, most_rows), text_columns(table), console()
    if table.header[0] == "instances":  # a long name that many rows share reads better as their title
        for group, own in groupby(rows, key=lambda row: row[0]):
            title = table.title if group == "all" else f"{table.title}: {group}"
            _print_in_parts(title, table.header[1:], [row[1:] for row in own], is_text[1:], output.width)
    else:
        _print_in_parts(table.title, table.header, rows, is_text, output.width)
    more = [f"{len(table.rows) - most_rows:,} more rows are in the CSV file."] if len(table.rows) > most_rows else []
    for note in (*more, *table.notes):
        output.print(printable(note), style="dim", soft_wrap=not output.is_terminal)
    output.print()


def _print_in_parts(title: str, header: list[str], rows: list[list[str]], is_text: list[bool], room: int) -> None:
    """A table that is too wide gets folded headings, and then comes in parts with its leading names. Nothing is cut."""
    widths = [max(map(len, [*heading.split(), *(row[i] for row in rows)])) for i, heading in enumerate(header)]
    if sum(max(width, len(heading)) + COLUMN_GAP for width, heading in zip(widths, header, strict=True)) > room:
        header = [textwrap.fill(heading, width) for heading, width in zip(header, widths, strict=True)]
    leading = is_text.index(False) if False in is_text else 1
    parts = [list(range(leading))]
    for index in range(leading, len(header)):
        if len(parts[-1]) > leading and sum(widths[i] + COLUMN_GAP for i in [*parts[-1], index]) > room + COLUMN_GAP:
            parts.append(list(range(leading)))
        parts[-1].append(index)
    for part in parts:
        headings, *cells = ([row[i] for i in part] for row in (header, *rows))
        print_rows(title if part is parts[0] else "(continued)", headings, cells, [is_text[i] for i in part])
