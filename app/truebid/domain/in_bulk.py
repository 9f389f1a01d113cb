"""Writes the bundles, amounts and receipts of many bids at once, just as they are written for one."""

import os
from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from truebid.domain.catalog import Bid, Catalog
from truebid.domain.receipts import ReceiptIssuer
from truebid.domain.strict_json import canonical
from truebid.domain.values import from_microseconds
from truebid.mechanism.markets import offsets


def has_plain_bundles(catalog: Catalog) -> bool:
    """Whether each bid is one bundle and its value, and its receipt binds just those."""
    return bool(catalog.terms.goods) and not catalog.terms.sealing and not catalog.terms.optimal


class BundleWriter:
    """Writes bundles as text, where `has_plain_bundles`. `word` writes one good, given its name and quantity."""

    def __init__(self, catalog: Catalog, word: Callable[[str, int], str], separator: str, by_name: bool) -> None:
        self._names, self._word, self._separator = [each.name for each in catalog.resources], word, separator
        self._singles = np.array([word(name, 1) for name in self._names], object)
        self._ranks = np.argsort(sorted(range(len(self._names)), key=self._names.__getitem__)) if by_name else None

    def __call__(self, asks: Sequence[bytes]) -> list[str]:
        pairs = np.frombuffer(b"".join(asks), "<i4").reshape(-1, 2)
        sizes = np.fromiter(map(len, asks), np.int64, len(asks)) // 8
        if self._ranks is not None:
            owners = np.repeat(np.arange(len(asks)), sizes)
            pairs = pairs[np.argsort(owners * len(self._names) + self._ranks[pairs[:, 0]], kind="stable")]
        words, several = self._singles[pairs[:, 0]].tolist(), np.flatnonzero(pairs[:, 1] != 1)
        for place, (good, quantity) in zip(several.tolist(), pairs[several].tolist(), strict=True):
            words[place] = self._word(self._names[good], quantity)
        return [self._separator.join(words[start:end]) for start, end in pairwise(offsets(sizes).tolist())]


def as_json_field(name: str, quantity: int) -> str:
    return f"{canonical(name)}:{quantity}"


def amounts(ticks: Sequence[int], decimals: int) -> list[str]:
    if not decimals:
        return list(map(str, ticks))
    if 10**decimals <= len(ticks):
        scale, fractions = 10**decimals, _fractions(decimals)
        return [f"{each // scale}{fractions[each % scale]}" for each in ticks]
    return [f"{text[:-decimals]}.{text[-decimals:]}" for each in ticks for text in [str(each).zfill(decimals + 1)]]


@cache
def _fractions(decimals: int) -> list[str]:
    return [f".{each:0{decimals}}" for each in range(10**decimals)]


class Seals(NamedTuple):
    ids: Sequence[bytes]
    salts: Sequence[bytes]
    receipts: Sequence[bytes]


class BulkIssuer:
    """Gives the ids, salts and receipts of bids that arrive together."""

    def __init__(self, auction_id: str, catalog: Catalog) -> None:
        self._catalog, self._one_by_one = catalog, ReceiptIssuer(auction_id, catalog)
        self._bundles = BundleWriter(catalog, as_json_field, ",", by_name=True) if has_plain_bundles(catalog) else None

    def seal(self, asks: Sequence[bytes], values: Sequence[int], placed_at: int) -> Seals:
        if not self._bundles:
            bids = [self._one_by_one.seal(bid, placed_at) for bid in map(Bid, asks, values)]
            return Seals([bid.id for bid in bids], [bid.salt for bid in bids], [bid.receipt for bid in bids])
        ids, salts = random_bytes(len(asks), 12), random_bytes(len(asks), 16)
        time, receipt_of = from_microseconds(placed_at), self._one_by_one.hash.of
        columns = self._bundles(asks), ids, amounts(values, self._catalog.terms.decimals), salts
        receipts = [
            receipt_of(
                f'{{"bundle":{{{bundle}}},"id":"{bid_id.hex()}","placed_at":"{time}","value":"{value}"}}', salt.hex()
            )
            for bundle, bid_id, value, salt in zip(*columns, strict=True)
        ]
        return Seals(ids, salts, receipts)


def random_bytes(count: int, size: int) -> list[bytes]:
    pieces: list[bytes] = np.frombuffer(os.urandom(count * size), f"V{size}").tolist()
    return pieces
