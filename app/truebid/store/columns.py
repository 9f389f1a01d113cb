"""Reads many bids or bidders as columns, with no work in Python for each row."""

from collections.abc import Iterator, Sequence
from itertools import repeat
from operator import is_not
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import ColumnElement, Table, bindparam, case, func, literal, select

from truebid.mechanism.markets import Ints, ints
from truebid.store import bids as bid_rows
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session
from truebid.store.queries import Among, Prepared
from truebid.store.schema import bidders, bids

_LONGEST_ASK, _LONG_ASKS_AT_ONCE = 512, 16
"""A longer ask is left behind and read apart, so that a page is under about 16 MB, whatever the bids."""


class _Query:
    """Gives a table's keys as an array, and then these columns, in the order of the keys."""

    def __init__(self, table: Table, *columns: ColumnElement[Any]) -> None:
        key, self._width = table.c.number, len(columns)
        self._range = Prepared(select(key, *columns).where(key.between(bindparam("low"), bindparam("high"))))
        self._listed = Prepared(select(key, *columns).where(Among(key)))

    def between(self, db: Session, low: int, high: int) -> list[Any]:
        return self._in_order(db.columns(self._range, low=low, high=high))

    def among(self, db: Session, keys: Ints) -> list[Any]:
        """Return the columns for these keys, which must be different and in rising order."""
        low, high = keys.item(0), keys.item(-1)
        if high - low + 1 == len(keys):
            return self.between(db, low, high)
        return self._in_order(db.columns(self._listed, keys.tolist()))

    def _in_order(self, found: list[Sequence[Any]]) -> list[Any]:
        numbers, *columns = found or [()] * (1 + self._width)
        keys = ints(numbers)
        if (np.diff(keys) > 0).all():
            return [keys, *columns]
        order = np.argsort(keys)
        return [keys[order], *(_at(column, order) for column in columns)]


def _at(column: Sequence[Any], places: Ints) -> list[Any]:
    return list(map(column.__getitem__, places.tolist()))


_IMPORTED = bids.c.token_serial.is_(None)
_SHORT_ASK = case((func.length(bids.c.ask) > _LONGEST_ASK, literal(b"")), else_=bids.c.ask)
_TO_CLEAR = _Query(bids, bids.c.bidder, _SHORT_ASK, bids.c.value, _IMPORTED, bids.c.receipt)
_TO_RECORD = _Query(bids, _SHORT_ASK, bids.c.value, _IMPORTED, bids.c.receipt, bids.c.id, bids.c.salt, bids.c.placed_at)
_BIDDERS = _Query(bidders, bidders.c.name, bidders.c.token_replacements)


class Standing(NamedTuple):
    """Standing bids as columns, in order of arrival. Bids and bidders count from the auction's first."""

    places: Ints
    owners: Ints
    asks: list[bytes]
    values: Sequence[int]
    imported: Sequence[int]
    receipts: Sequence[bytes]


class Sealed(NamedTuple):
    asks: list[bytes]
    values: Sequence[int]
    imported: Sequence[int]
    receipts: Sequence[bytes]
    ids: Sequence[bytes]
    salts: Sequence[bytes]
    placed_at: Sequence[int]


def standing(db: Session, auction: AuctionRow) -> Iterator[Standing]:
    """Every standing bid, some thousands at a time, with the newest of those stretches first."""
    seen = np.zeros(auction.bidders, np.bool_)
    for low, high in bid_rows.stretches(auction, 0):
        numbers, bidder_numbers, asks, *others = _TO_CLEAR.between(db, low, high)
        owners = ints(bidder_numbers) - auction.first
        is_bid = np.fromiter(map(is_not, asks, repeat(None)), np.bool_, len(asks))
        last = np.sort(len(owners) - 1 - np.unique(owners[::-1], return_index=True)[1])
        kept = last[is_bid[last] & ~seen[owners[last]]]
        seen[owners] = True
        if len(kept) < len(numbers):
            numbers, owners = numbers[kept], owners[kept]
            asks, *others = (_at(column, kept) for column in (asks, *others))
        yield Standing(numbers - auction.first, owners, _whole_asks(db, numbers, asks), *others)


def all_standing(db: Session, auction: AuctionRow) -> Iterator[list[Any]]:
    """Yield the standing bids as rows, newest first: bidder, ask, number, value, receipt and imported."""
    for some in standing(db, auction):
        owners, numbers = ((auction.first + places).tolist() for places in (some.owners, some.places))
        yield list(zip(owners, some.asks, numbers, some.values, some.receipts, some.imported, strict=True))[::-1]


def sealed(db: Session, numbers: Ints) -> Sealed:
    """The bids with these numbers, which are in rising order. Fewer come back if the auction is being erased."""
    found, asks, *others = _TO_RECORD.among(db, numbers)
    return Sealed(_whole_asks(db, found, asks), *others)


def owners(db: Session, numbers: Ints) -> tuple[Sequence[str], Sequence[int]]:
    """The name and the token replacements of each of these different bidders, in their order; none if one is gone."""
    found, names, replacements = _BIDDERS.among(db, np.sort(numbers))
    if np.array_equal(found, numbers):
        return names, replacements
    places = np.searchsorted(found, numbers) if len(found) == len(numbers) else ints([])
    return _at(names, places), _at(replacements, places)


def _whole_asks(db: Session, numbers: Ints, short: Sequence[bytes]) -> list[bytes]:
    asks = list(short)
    long = [] if all(asks) else [place for place, ask in enumerate(asks) if not ask]
    for start in range(0, len(long), _LONG_ASKS_AT_ONCE):
        places = {numbers.item(place): place for place in long[start : start + _LONG_ASKS_AT_ONCE]}
        for number, row in bid_rows.load(db, places).items():
            asks[places[number]] = row.ask
    return asks
