"""Carries the corrections of a reading over to a file that was edited and chosen again.

The page holds a digest of each heading and row that it shows. A correction goes to the column or row of the new file
that has the same digest. It is dropped if there is no such one, since it might else leave out a real bid.
"""

from collections import Counter
from contextlib import suppress
from zlib import crc32

from truebid.console.forms import Typed
from truebid.console.reading_form import rows_in, spans
from truebid.formats.sheets.model import Preview, SheetPreview
from truebid.refusals import Refusal


def landmarks(top: SheetPreview) -> str:
    """Return the digests of a table's columns and rows, as the page holds them."""
    return " ".join(f"{name}={digest}" for name, digest in _digests(top).items())


def _digests(top: SheetPreview) -> dict[str, str]:
    texts = {f"column-{column.letter}": column.key for column in top.columns}
    texts |= {f"row-{row.number}": "\0".join(sorted(filter(None, row.cells))) for row in top.rows}
    return {name: f"{name[0]}{crc32(text.encode(errors='replace')):x}" for name, text in texts.items()}


class Move:
    """Each step takes the new file's preview under the steps before it, and returns more of the form's controls."""

    def __init__(self, table: str, typed: Typed) -> None:
        self._table = table
        own = {name.removeprefix(f"{table}-"): text for name, text in typed.items() if name.startswith(f"{table}-")}
        self.wanted = {name: text for name, text in own.items() if text}
        self._old = dict(each.partition("=")[::2] for each in typed.get(f"{table}_landmarks", "").split())
        self._lost = False

    @property
    def has_dropped(self) -> bool:
        return self._lost or bool(self.wanted)

    def sheet(self, preview: Preview | None) -> Typed:
        names = ["sheet_per_bidder", *(["sheet"] if preview and self.wanted.get("sheet") in preview.sheets else [])]
        return {f"{self._table}-{name}": self.wanted.pop(name) for name in names if name in self.wanted}

    def header(self, preview: Preview | None) -> Typed:
        places = self._places(preview)
        rows = [places.get(f"row-{row}") for row in self._rows("header_rows")]
        self._lost |= not all(rows)
        numbers = [int(row.removeprefix("row-")) for row in rows if row]
        return {f"{self._table}-header_rows": spans(numbers)} if rows and all(rows) else {}

    def columns_and_rows(self, preview: Preview | None) -> Typed:
        places, left_out = self._places(preview), self._rows("leave_out")
        self.wanted |= {f"row-{row}": "out" for row in left_out}
        moved = {places[name]: self.wanted.pop(name) for name in list(self.wanted) if name in places}
        if not self.has_dropped or self.wanted.keys() == {"layout"}:
            moved |= {"layout": self.wanted.pop("layout")} if "layout" in self.wanted else {}
        if self._table == "goods" and (rows := [name for name in moved if name.startswith("row-")]):
            moved["leave_out"] = spans([int(name.removeprefix("row-")) for name in rows])
        return {f"{self._table}-{name}": text for name, text in moved.items()}

    def _rows(self, control: str) -> list[int]:
        with suppress(Refusal):
            return rows_in(self.wanted.pop(control, ""), "")
        return []

    def _places(self, preview: Preview | None) -> dict[str, str]:
        """Map each column and row of the old file to the only one of the new file that is like it."""
        top = preview and (preview.bids if self._table == "bids" else preview.goods)
        new = _digests(top) if top else {}
        uses = Counter(new.values())
        found = {digest: name for name, digest in new.items() if uses[digest] == 1}
        return {name: found[digest] for name, digest in self._old.items() if digest in found}
