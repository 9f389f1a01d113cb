"""Turns entered fields into a bid, or into a refusal for each field at fault. The catalog does the checking."""

import re
from collections.abc import Callable
from typing import NamedTuple

from truebid.domain.catalog import Catalog
from truebid.domain.strict_json import Document
from truebid.domain.terms import Good
from truebid.formats.bid_entry.fields import Fields, most_in_row, rows_of
from truebid.formats.bid_entry.goods_lists import GoodsLists
from truebid.formats.bid_entry.numbers import typed_amount, typed_count, typed_percent
from truebid.refusals import Invalid, Refusal

WHOLE_BID = "bundle"
"""The key in `faults` for a fault of the bid as a whole."""

_REQUIRED = {
    "lot": {"value": "Give a price, or clear this row."},
    "offer": {"goods": "Say what this offer is for.", "value": "Give a price, or clear this row."},
    "limit": {"at_most": "Give a number of units, or clear this row."},
    "discount": {"from": "Give a number of units, or clear this row.", "percent": "Give a percentage."},
}
_PLACE = re.compile(r"(offers|limits|discounts)\[(\d+)\]\.?([a-z_]*)")


class Entered(NamedTuple):
    bid: Document | None
    """The bid in normal form, or None if there is a fault."""
    faults: dict[str, Refusal]
    """The refusal for each field at fault, by its name."""


def read_fields(fields: Fields, catalog: Catalog) -> Entered:
    """Return the bid that the fields enter, or else the faults of all of them at once."""
    reader = _Reader(fields, catalog)
    if catalog.terms.network:
        document = reader.demand()
    elif "value" in fields or not catalog.terms.traits.takes_offers:
        document = reader.bundle()
    else:
        document = reader.tables()
    if not reader.faults:
        try:
            return Entered(catalog.document(catalog.check(document)), {})
        except Refusal as refusal:
            reader.faults[reader.field_at(refusal.place)] = refusal
    return Entered(None, reader.faults)


class _Reader:
    def __init__(self, fields: Fields, catalog: Catalog) -> None:
        self._fields, self._catalog = fields, catalog
        self._goods = catalog.terms.goods or []
        self._lists = GoodsLists(good.name for good in self._goods if not good.choice)
        self._rows: dict[str, list[str]] = {"offers": [], "limits": [], "discounts": []}
        """For each item of the bid's lists, the start of its fields' names."""
        self.faults: dict[str, Refusal] = {}

    def demand(self) -> Document:
        ends = {end: self._fields.get(end) for end in ("source", "target")}
        self.faults |= {end: Invalid("Choose a place.") for end, node in ends.items() if not node}
        return self._priced(ends | {"demand": self._read("demand", typed_count, 1)}, {})

    def bundle(self) -> Document:
        rows = rows_of(self._fields, "good")
        chosen = [number for number, row in rows.items() if number < len(self._goods) and row[""].strip("0")]
        field_of = {self._goods[number].name: f"good-{number}" for number in chosen}
        if not chosen:
            self.faults[WHOLE_BID] = Invalid("Choose at least one lot.")
        bundle = {name: self._read(field, typed_count, 1) for name, field in field_of.items()}
        return self._priced({"bundle": bundle}, {f"bundle.{name}": field for name, field in field_of.items()})

    def _priced(self, ask: Document, field_of: dict[str, str]) -> Document:
        document = ask | {"value": self._read("value", self._price, "0")}
        if refusal := self._refusal_of(document):
            self.faults.setdefault(field_of.get(refusal.place, refusal.place), refusal)
        return document

    def tables(self) -> Document:
        lots = {number: row for number, row in rows_of(self._fields, "lot").items() if number < len(self._goods)}
        offers = [self._offer("lot", number, row, self._goods[number]) for number, row in lots.items()]
        offers += [self._offer("offer", number, row) for number, row in rows_of(self._fields, "offer").items()]
        if not offers:
            self.faults[WHOLE_BID] = Invalid("Give a price for at least one lot or package.")
        document = offers[0] if len(offers) == 1 and "group" not in offers[0] else {"offers": offers}
        for table in ("limit", "discount"):
            if items := [self._cells(table, number, row) for number, row in rows_of(self._fields, table).items()]:
                document[f"{table}s"] = items
        return document

    def _offer(self, table: str, number: int, row: Fields, lot: Good | None = None) -> Document:
        faults_before = len(self.faults)
        offer = self._cells(table, number, row)
        if lot:
            offer["bundle"] = {lot.name: 1}
            offer.setdefault("up_to", most_in_row(lot, self._catalog.terms))
        if offer.get("up_to") == 1 and offer.get("at_least", 1) == 1:
            offer = {name: each for name, each in offer.items() if name not in ("up_to", "at_least")}
        if len(self.faults) == faults_before and (refusal := self._refusal_of({"offers": [offer]})):
            self.faults[self.field_at(refusal.place.replace("[0]", f"[{len(self._rows['offers']) - 1}]", 1))] = refusal
        return offer

    def _cells(self, table: str, number: int, row: Fields) -> Document:
        """Read one row as an item of the bid's offers, limits or discounts."""
        start, is_offer = f"{table}-{number}-", table in ("lot", "offer")
        self._rows["offers" if is_offer else f"{table}s"].append(start)
        self.faults |= {start + column: Invalid(why) for column, why in _REQUIRED[table].items() if column not in row}
        readers: dict[str, Callable[[str], object]] = {
            "goods": self._lists.read if is_offer else self._names,
            "value": self._price,
            "group": str,
            "percent": typed_percent,
        }
        cells = {column: self._read(start + column, readers.get(column, typed_count)) for column in row}
        return {"bundle" if is_offer and column == "goods" else column: cell for column, cell in cells.items()}

    def field_at(self, place: str) -> str:
        """Return the field that gave this place of the bid's document."""
        if not (match := _PLACE.match(place)):
            return WHOLE_BID
        start, column = self._rows[match[1]][int(match[2])], match[3]
        if column == "bundle" and not start.startswith("lot"):
            return f"{start}goods"
        return start + (column if column not in ("", "bundle") else next(iter(_REQUIRED[start.partition("-")[0]])))

    def _names(self, text: str) -> list[str]:
        bundle = self._lists.read(text)
        if set(bundle.values()) - {1}:
            raise Invalid("Give only names here, with no quantities.")
        return list(bundle)

    def _price(self, text: str) -> str:
        return typed_amount(text, "", self._catalog.terms.currency, self._catalog.terms.decimals)

    def _read(self, field: str, read: Callable[[str], object], stand_in: object = None) -> object:
        """Return a field's value. If it is at fault, the stand-in lets the other fields be checked."""
        try:
            return read(self._fields.get(field, "").strip())
        except Refusal as refusal:
            self.faults[field] = refusal
            return stand_in

    def _refusal_of(self, document: Document) -> Refusal | None:
        try:
            self._catalog.check(document)
        except Refusal as refusal:
            return refusal
        return None
