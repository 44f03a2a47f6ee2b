"""What commands print. Data pass through `Text`, so that brackets in them are not markup."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

_PIPED_WIDTH = 100_000


def _console(stderr: bool = False) -> Console:
    console = Console(stderr=stderr, highlight=False, markup=False, emoji=False)
    if not console.is_terminal:
        console.width = _PIPED_WIDTH
    return console


def _printable(text: str) -> str:
    """Control characters in a file's text must not steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def show(text: str = "", style: str = "") -> None:
    _console().print(Text(_printable(text), style))


def notice(text: str, style: str = "yellow") -> None:
    _console(stderr=True).print(Text(_printable(text), style))


def announce_wait() -> None:
    notice("Another run is using this home. Waiting for it to end.")


def show_table(
    headers: Sequence[str],
    rows: Iterable[Sequence[object]],
    digits: int = 2,
    right: Sequence[int] = (),
) -> None:
    """Numbers, and the columns in `right`, go right. None and NaN are left blank."""
    rows = [list(row) for row in rows]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for position, header in enumerate(headers):
        is_number = position in right or any(isinstance(row[position], int | float) for row in rows)
        table.add_column(Text(header), justify="right" if is_number else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(_cell(value, digits)) for value in row))
    _console().print(table)


def _cell(value: object, digits: int) -> str:
    if isinstance(value, float):
        return "" if value != value else f"{value:z.{digits}f}"
    return "" if value is None else _printable(str(value))


def show_warnings(details: Iterable[str]) -> None:
    for detail in details:
        show(f"Warning: {detail}", "yellow")


@contextmanager
def progress_bar(steps: int) -> Iterator[Callable[[str, int, int], None]]:
    """Yields `report(task, done, total)`. A total of 0 moves the bar; others count in a step."""
    console = _console(stderr=True)
    columns = (BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as p:
        bar = p.add_task("Starting", total=steps)

        def report(task: str, done: int, total: int) -> None:
            if total:
                p.update(bar, description=f"{task} {done}/{total}")
            elif console.is_terminal:
                p.update(bar, description=task, completed=done)
            elif done % 10 == 0:
                notice(f"Step {done + 1} of {steps}: {task}", style="")

        yield report


@contextmanager
def counting(total: int) -> Iterator[Callable[[str], None]]:
    """Yields `advance(name)`, which shows how many are done and the time left."""
    started, done = time.monotonic(), []
    with progress_bar(total) as report:

        def advance(name: str) -> None:
            done.append(name)
            left = (time.monotonic() - started) / len(done) * (total - len(done))
            line = f"{name}: {len(done)} of {total}, about {timedelta(seconds=round(left))} left"
            if _console(stderr=True).is_terminal:
                report(line, len(done), 0)
            else:
                notice(line, style="")

        yield advance
