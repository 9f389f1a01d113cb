"""Writes many outcomes of a greedy auction of goods from columns. A test checks that `outcomes` writes the same."""

from collections.abc import Sequence
from itertools import repeat
from json.encoder import encode_basestring
from typing import NamedTuple

from truebid.domain.catalog import Catalog
from truebid.domain.in_bulk import BundleWriter, amounts, as_json_field
from truebid.domain.money import for_people
from truebid.domain.outcomes import reason
from truebid.domain.values import from_microseconds

_FLAGS = ("false", "true")


class OutcomeColumns(NamedTuple):
    bidders: Sequence[str] | None
    """None where the names are withheld."""
    ids: Sequence[bytes]
    asks: Sequence[bytes]
    values: Sequence[int]
    placed_at: Sequence[int]
    salts: Sequence[bytes]
    receipts: Sequence[bytes]
    imported: Sequence[int]
    token_replacements: Sequence[int]
    won: Sequence[int]
    critical_values: Sequence[int]
    contested: Sequence[int]


class OutcomeWriter:
    """Writes outcomes as JSON lines or as cells. Use it only where `has_plain_bundles`."""

    def __init__(self, catalog: Catalog) -> None:
        self._catalog, self._nothing = catalog, catalog.money(0)
        self._as_json = BundleWriter(catalog, as_json_field, ",", by_name=False)
        self._in_words = BundleWriter(catalog, lambda *pair: catalog.in_words({"bundle": dict([pair])}), "; ", False)

    def lines(self, some: OutcomeColumns) -> list[str]:
        """Each outcome's document as compact JSON."""
        names = ["null"] * len(some.ids) if some.bidders is None else map(encode_basestring, some.bidders)
        bundles, times = self._as_json(some.asks), map(from_microseconds, some.placed_at)
        bids = (some.ids, bundles, self._amounts(some.values), times, some.salts, some.receipts, some.imported)
        verdicts = (some.token_replacements, some.won, self._amounts(some.critical_values))
        return [
            f'{{"bidder":{name},"id":"{bid.hex()}","bundle":{{{bundle}}},"value":"{value}","placed_at":"{time}",'
            f'"salt":"{salt.hex()}","receipt":"{receipt.hex()}","imported":{_FLAGS[imported]},'
            f'"token_replacements":{replaced},"won":{_FLAGS[won]},'
            f'"payment":"{critical if won else self._nothing}","critical_value":"{critical}"}}'
            for name, bid, bundle, value, time, salt, receipt, imported, replaced, won, critical in zip(
                names, *bids, *verdicts, strict=True
            )
        ]

    def cells(self, some: OutcomeColumns) -> list[Sequence[str]]:
        """The columns of these outcomes in a sheet, as text."""
        critical = self._amounts(some.critical_values)
        currency = self._catalog.terms.currency
        shown = map(for_people, critical, repeat(currency))
        verdicts = (some.won, some.values, some.critical_values, some.contested)
        return [
            some.bidders or (),
            self._in_words(some.asks),
            self._amounts(some.values),
            ["yes" if won else "no" for won in some.won],
            [amount if won else self._nothing for amount, won in zip(critical, some.won, strict=True)],
            critical,
            list(map(reason, repeat(self._catalog), *verdicts, shown)),
            list(map(bytes.hex, some.receipts)),
        ]

    def _amounts(self, ticks: Sequence[int]) -> list[str]:
        return amounts(ticks, self._catalog.terms.decimals)
