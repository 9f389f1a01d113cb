"""A list of goods in one field, as in `North; 2 x Crane`. A name that would be misread stands in double quotes."""

import re
from collections.abc import Iterable, Mapping

from truebid.domain.values import folded, quoted
from truebid.formats.bid_entry.numbers import typed_count
from truebid.refusals import Invalid, UnknownGood

_TIMES = r"(?P<count>[0-9][0-9,.']{0,20}) ?(?:[xX] |[\u00d7*] ?)"
_QUOTED = re.compile(rf'\s*(?:{_TIMES})?"(?P<name>(?:[^"]|"")*)"\s*(?:;|\Z)')
_COUNTED = re.compile(rf"{_TIMES}(?P<name>.+)")


class GoodsLists:
    """Reads and writes lists of these goods. Case and spaces matter only where they tell two goods apart."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = set(names)
        self._by_fold: dict[str, str | None] = {}
        for name in self._names:
            self._by_fold[folded(name)] = None if folded(name) in self._by_fold else name

    def read(self, text: str, place: str = "") -> dict[str, int]:
        """Return the quantity of each good that the text names."""
        bundle: dict[str, int] = {}
        at = 0
        while at < len(text):
            if match := _QUOTED.match(text, at):
                at, count, typed = match.end(), match["count"], match["name"].replace('""', '"')
            else:
                end = text.find(";", at) % (len(text) + 1)
                at, count, typed = end + 1, None, text[at:end].strip()
                if not typed:
                    continue
                if not self._find(typed) and (match := _COUNTED.fullmatch(typed)):
                    count, typed = match["count"], match["name"].strip()
            if not (name := self._find(typed)):
                advice = " Put a semicolon between two names." if "," in typed or "+" in typed else ""
                raise UnknownGood(f"No lot is named {quoted(typed)}.{advice}", place)
            if name in bundle:
                raise Invalid(f"{quoted(name)} is named twice. Name it once.", place)
            bundle[name] = typed_count(count, place) if count else 1
        return bundle

    def write(self, bundle: Mapping[str, int]) -> str:
        return "; ".join(self._write_one(name, units) for name, units in bundle.items())

    def _write_one(self, name: str, units: int) -> str:
        times = f"{units} x " if units > 1 else ""
        if ";" in name or '"' in name or name != name.strip() or (times and self._find(times + name)):
            return times + '"' + name.replace('"', '""') + '"'
        return times + name

    def _find(self, typed: str) -> str | None:
        return typed if typed in self._names else self._by_fold.get(folded(typed))
