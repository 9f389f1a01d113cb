"""What all commands share: reading and writing files, tables, messages and progress."""

import shlex
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from rich.console import Console
from rich.table import Table

from truebid.limits import MAX_IMPORT_BYTES
from truebid.refusals import Remedy


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def as_flag(remedy: Remedy) -> str:
    flag = "--" + remedy.option.replace("_", "-")
    return f"give {flag} {shlex.quote(remedy.value)}" if isinstance(remedy.value, str) else f"give {flag}"


def show(*things: object) -> None:
    """Prints to standard output. Users' text is never taken for markup, and a pipe gets unbroken lines."""
    console = Console(markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else 10_000)
    for thing in things:
        with console.capture() as captured:
            console.print(thing)
        for line in captured.get().splitlines():
            print(line.rstrip().encode(console.encoding, "replace").decode(console.encoding))


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    """A heading that starts with ">" aligns its column to the right. With only empty headings there is no header."""
    result = Table(box=None, pad_edge=False, show_header=any(headings))
    for heading in headings:
        result.add_column(heading.removeprefix(">"), justify="right" if heading[:1] == ">" else "left", overflow="fold")
    for row in rows:
        result.add_row(*row)
    return result


def read_input(path: Path) -> bytes:
    """The file, or standard input for "-". It stops just past the size limit, which the readers then refuse."""
    if str(path) == "-":
        return sys.stdin.buffer.read(MAX_IMPORT_BYTES + 1)
    with path.open("rb") as file:
        return file.read(MAX_IMPORT_BYTES + 1)


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """A file that appears only once it is complete."""
    in_place = path.exists() and not path.is_file()
    draft = path if in_place else path.with_name(f".{path.name}.part")
    try:
        with draft.open("wb") as file:
            yield file
        if not in_place:
            draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        if not in_place:
            draft.unlink(missing_ok=True)


@contextmanager
def progress_line() -> Iterator["ProgressLine"]:
    line = ProgressLine()
    try:
        yield line
    finally:
        line.erase()


class ProgressLine:
    """Progress on standard error, once the work has lasted a second: one changing line, or in a log a few lines."""

    def __init__(self) -> None:
        self._due = time.monotonic() + 1
        self._drawn = False

    def __call__(self, stage: str, done: int, total: int) -> None:
        if time.monotonic() < self._due:
            return
        text = f"{stage}: {100 * done // total}%" if total > 1 else f"{stage}..."
        self._drawn = sys.stderr.isatty()
        self._due = time.monotonic() + (0.1 if self._drawn else 2)
        print(f"\r\x1b[K{text}" if self._drawn else text, end="" if self._drawn else "\n", file=sys.stderr, flush=True)

    def erase(self) -> None:
        if self._drawn:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
            self._drawn = False
