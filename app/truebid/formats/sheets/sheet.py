"""A table together with its header, which is what inferring and parsing both work on."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from truebid.domain.values import quoted
from truebid.formats.sheets.model import Role
from truebid.formats.sheets.tables import Block, Row, Table, column_letters, tidy
from truebid.formats.sheets.vocabulary import BOOKKEEPING, MEANINGS, PARTICULARS, key_of
from truebid.mechanism.markets import Progress, no_progress

_KEPT_CELLS = 4_000_000
BY_LETTER = re.compile(r"column ([a-z]{1,4})")


class ColumnGroup(NamedTuple):
    """The columns of one supplier in a tabulation."""

    name: str
    parts: dict[int, str]
    """The heading of each column without the name, such as "Unit price"."""


@dataclass(eq=False)
class Sheet:
    """A table with its header."""

    table: Table
    kind: str
    """What it seems to hold: "bids", "goods", "links" or "nodes"; or else "half bids" or "unknown"."""
    header_rows: list[int]
    headings: list[str]
    origin: str = ""
    """Names the file, if it is not the main one."""
    _kept: list[Block] | None = field(default=None, repr=False)
    groups: list[ColumnGroup] = field(default_factory=list)
    sole_bidder: str | None = None
    """The bidder whose name was added as a last column, since the file has none for it."""

    @property
    def header_row(self) -> int:
        return max(self.header_rows, default=0)

    @cached_property
    def keys(self) -> list[str]:
        return [key_of(heading) for heading in self.headings]

    @cached_property
    def labels(self) -> list[str]:
        """What a reading calls each column."""
        uses = Counter(map(str.casefold, self.headings))
        return [
            heading
            if heading and uses[heading.casefold()] == 1 and not BY_LETTER.fullmatch(heading.casefold())
            else f"column {column_letters(at)}"
            for at, heading in enumerate(self.headings)
        ]

    @cached_property
    def owners(self) -> list[str]:
        """The bidder that each column of a tabulation belongs to."""
        names = {at: group.name for group in self.groups for at in group.parts}
        return [names.get(at, heading) for at, heading in enumerate(self.headings)]

    def own_heading(self, column: int) -> str:
        """Return a column's heading without the name of the supplier that it stands under."""
        return next((group.parts[column] for group in self.groups if column in group.parts), self.headings[column])

    @cached_property
    def sample(self) -> Block:
        """The first rows under the header, which are all of them in a sheet that people made."""
        return next(self.blocks(), Block([], [[] for _ in self.headings], {}))

    def blocks(self, progress: Progress = no_progress) -> Iterator[Block]:
        """Yield the rows under the header. They are kept for the next pass, unless they are too many."""
        if self._kept is not None:
            for done, block in enumerate(self._kept, 1):
                yield block
                progress("Reading", done, len(self._kept))
            return
        kept, cells = [], 0
        for block in self.table.blocks(self.header_row, len(self.headings), progress):
            cells += len(block.rows) * len(block.columns) + sum(map(len, block.beyond.values()))
            kept.append(block)
            if cells > _KEPT_CELLS:
                kept.clear()
            yield block
        self._kept = kept if cells <= _KEPT_CELLS else None

    def last_pass(self, progress: Progress) -> Iterator[Block]:
        """Yield the blocks and let go of each, so that the cells and their bids are not both held whole."""
        kept, self._kept = self._kept, None
        if kept is None:
            yield from self.table.blocks(self.header_row, len(self.headings), progress)
            return
        total = len(kept)
        while kept:
            yield kept.pop(0)
            progress("Reading", total - len(kept), total)

    def forget(self) -> None:
        self._kept = None

    def rows(self, progress: Progress = no_progress) -> Iterator[Row]:
        for block in self.blocks(progress):
            yield from block.by_row()

    def place(self, row: int | None = None, column: int | None = None) -> str:
        name = self.table.name
        if self.table.source_of:
            name, row = self.table.source_of(row) if row else ("", None)
        parts = [self.origin, name and f"sheet {quoted(name)}", f"row {row}" if row else ""]
        return ", ".join(filter(None, [*parts, "" if column is None else self.column(column)]))

    def column(self, at: int) -> str:
        heading = self.headings[at] if at < len(self.headings) else ""
        return f"column {column_letters(at)}" + (f" ({quoted(heading)[1:-1]})" if heading else "")

    def roles_in(self, columns: Mapping[str, Role]) -> dict[int, Role]:
        """Return a reading's roles by column number. Columns that this sheet does not have are passed over."""
        return roles_in(self.headings, columns)

    def is_aside(self, column: int) -> bool:
        """Whether the heading is of a kind that tables often carry, and that cannot bear on the result."""
        meaning = MEANINGS["bids"].get(self.keys[column])
        about_bidder = self.kind == "bids" and meaning is not None and meaning.role in (Role.BIDDER, Role.BID_ID)
        return self.is_bookkeeping(column) or about_bidder or bool(PARTICULARS.fullmatch(self.keys[column]))

    def is_bookkeeping(self, column: int) -> bool:
        """Whether the heading is one such as ID or Notes, which unlike "Phone" could never name a good."""
        return bool(BOOKKEEPING.fullmatch(self.keys[column]))


def roles_in(headings: Sequence[str], columns: Mapping[str, Role]) -> dict[int, Role]:
    if not columns:
        return {}
    asked = {tidy(label).casefold(): role for label, role in columns.items()}
    found = (
        (at, asked.get(f"column {column_letters(at).lower()}") or asked.get(heading.casefold()))
        for at, heading in enumerate(headings)
    )
    return {at: role for at, role in found if role}
