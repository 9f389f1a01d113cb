"""Finds the lots that a label such as "Paving + Fencing", "Lots 1-3" or "All three lots" puts in one package."""

import re
from collections.abc import Sequence

from truebid.formats.sheets.tables import Names, lot_number
from truebid.formats.sheets.vocabulary import EVERYTHING, plain

_PACKAGE = (
    r"(?:package(?: price| deal)?|bundle|combined|combination|together|paket(?:preis)?|zusammen|ensemble|paquete)"
)
_WRAPPING = re.compile(rf"^{_PACKAGE}\b(?: ?\w?:| of| for| -)? ?\(?|\)$| \(?{_PACKAGE}\)?$", re.IGNORECASE)
_JOINS = (
    re.compile(r" ?[+;] ?"),
    re.compile(r",? (?:and|und|et|y|e|en|och|og|ja|i|plus) | ?[+;,&/] ?", re.IGNORECASE),
)
_RANGE = re.compile(r"(\D+\d{1,4}) ?(?:-|\u2013|to|bis|à|a) ?(\d{1,4})")
_NUMBER_AND_NAME = re.compile(r"(\D{0,8}\d+)[ .:\u2013-]+(?!.*\W\d+$)(\D.*)")
_ALL_OF_A_KIND = re.compile(r"(?:all|both) (?:\w+ )?(\w+)s")
_COUNTS = {"both": 2, "beide": 2, "deux": 2, "ambos": 2, "ambas": 2, "entrambi": 2, "two": 2, "three": 3, "four": 4}


class Packages:
    def __init__(self, lots: Sequence[str]) -> None:
        self.lots = list(dict.fromkeys(lots))
        halves = ((lot, _NUMBER_AND_NAME.fullmatch(lot)) for lot in self.lots)
        self._names = Names(self.lots, {half: lot for lot, found in halves if found for half in found.groups()})

    def named_in(self, label: str) -> list[str]:
        """Return the several other lots that a label lists, or none if it is not such a list."""
        text = _WRAPPING.sub("", label[:2000])
        if (span := _RANGE.fullmatch(text)) and (first := lot_number(span[1])):
            lists = [list(map(str, range(int(first), int(span[2]) + 1)))]
        else:
            lists = [joins.split(text) for joins in _JOINS]
        for pieces in lists:
            found = [lot for piece in pieces if (lot := self._names.find(piece)) and lot != label]
            if len(set(found)) == len(pieces) > 1:
                return found
        return []

    def in_label(self, label: str) -> list[str]:
        """Return the lots that a label lists, or all of them if it says so and does not miscount them."""
        kind = _ALL_OF_A_KIND.fullmatch(plain(label))  # as "All routes" beside "Route 1" and "Route 2"
        means_all = kind and len(self.lots) > 1 and all(kind[1] in plain(lot) for lot in self.lots)
        return self.named_in(label) or (self.lots if means_all or says_all(label, len(self.lots)) else [])


def says_all(label: str, lots: int | None = None) -> bool:
    """Whether a label means every lot. If it counts them, as "Both lots" does, they must be as many as `lots`."""
    text = plain(_WRAPPING.sub("", label[:200]))
    counts = {int(word) if word.isdecimal() else _COUNTS.get(word) for word in text.split()} - {None}
    return bool(EVERYTHING.fullmatch(text)) and (lots is None or (lots > 1 and counts <= {lots}))


def mentions_package(label: str) -> bool:
    """Whether a label is a bare word for a package, which does not say what is in it."""
    text = plain(label[:200])
    return says_all(label) or bool(
        re.fullmatch(rf"(?:\w+ )?{_PACKAGE}(?: \D+)?", text) or _ALL_OF_A_KIND.fullmatch(text)
    )
