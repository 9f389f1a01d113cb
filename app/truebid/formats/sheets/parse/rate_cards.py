"""Parses a rate card, in which each row offers a lot at a price for one unit, up to a volume."""

from collections import Counter

from truebid.domain.strict_json import Document
from truebid.domain.values import counted
from truebid.formats.parsed import Entry
from truebid.formats.sheets.model import Role
from truebid.formats.sheets.parse.layouts import RowPerBid
from truebid.formats.sheets.tables import LIST_GOODS, Block, Cell, checked_text
from truebid.formats.sheets.vocabulary import is_no_offer
from truebid.refusals import Invalid

_NO_LIMIT = ("", "unlimited", "no limit", "any", "all")


class RateCard(RowPerBid):
    def entries(self) -> list[Entry]:
        if not self.setting.known:
            reason = "A rate is for one unit, so the lots must be listed, each with its quantity."
            raise Invalid(reason, self.sheet.place(self.sheet.header_row), remedy=LIST_GOODS)
        return self._as_tiers(super().entries())

    def _declines(self, cells: list[Cell]) -> bool:
        volume = self._volume_column()
        none_offered = volume is not None and cells[volume] in ("0", 0.0)
        rate = cells[self.column[Role.RATE]]
        return none_offered or (is_no_offer(rate) and rate not in ("0", 0.0))

    def _volume_column(self) -> int | None:
        return self.column.get(Role.UP_TO, self.column.get(Role.QUANTITY))

    def _bid(self, row: int, cells: list[Cell], value: str) -> Document:
        bundle = self.bundles.read(checked_text(cells[self.column[Role.BUNDLE]], "bundle"))
        most = max(1, min(self.setting.supply_of(lot) // units for lot, units in bundle.items()))
        least = self._count(cells, self.column.get(Role.AT_LEAST), "at_least") or 1
        up_to = self._count(cells, self._volume_column(), "up_to") or max(most, least)
        volume = {"up_to": up_to, "at_least": least}
        return {"bundle": bundle, "value": value} | {name: count for name, count in volume.items() if count > 1}

    def _count(self, cells: list[Cell], column: int | None, place: str) -> int | None:
        if column is None or str(cells[column]).casefold() in _NO_LIMIT:
            return None
        return self.numerals.count(cells[column], place)

    def locate(self, row: int, term: str) -> str:
        return self.sheet.place(row, self._volume_column()) if term == "up_to" else super().locate(row, term)

    def _plain(self, block: Block) -> None:
        """Offers with volumes are never read a column at a time."""

    def _as_tiers(self, entries: list[Entry]) -> list[Entry]:
        """Put a bidder's rates for one lot in a group if they have minimums, since they are then price tiers."""
        keys = [
            (entry.bidder, "; ".join(entry.bid["bundle"])) if isinstance(entry.bid, dict) and not entry.group else None
            for entry in entries
        ]
        repeated = {key for key, count in Counter(keys).items() if key and count > 1}
        tiered = {
            key
            for key, entry in zip(keys, entries, strict=True)
            if key in repeated and isinstance(entry.bid, dict) and "at_least" in entry.bid
        }
        if tiered:
            note = f"Read as price tiers, of which at most one wins: the rates of {counted(len(tiered), 'lot')}."
            self.setting.remarks.notes.append(note)
        if (first := next((at for at, key in enumerate(keys) if key in repeated - tiered), None)) is not None:
            self.setting.warn(
                f"{self.sheet.place(entries[first].row)}: This bidder has several rates for this lot, and their "
                "volumes add up. If only one may win, give them the same text in a column headed Group."
            )
        return [
            entry._replace(group=key[1][:100]) if key and key in tiered else entry
            for key, entry in zip(keys, entries, strict=True)
        ]
