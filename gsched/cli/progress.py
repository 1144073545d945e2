"""A bar for work that comes in counted pieces. It shows on a terminal only."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from gsched.cli.console import console

Advance = Callable[[str, int, int], None]  # what is being done, the pieces done, and of how many


@contextmanager
def progress_bar() -> Iterator[Advance]:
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
