"""Reads a bundle that is written in one cell, such as `2 x A; B`."""

import re
from collections.abc import Mapping
from functools import cached_property

from truebid.domain.values import clean_name, quoted
from truebid.formats.sheets.packages import Packages
from truebid.formats.sheets.setting import Lot
from truebid.formats.sheets.tables import LIST_GOODS, Names, name_in, tidy
from truebid.refusals import Invalid, Refusal, UnknownGood

_SEPARATOR = re.compile(r"([;,+|\n])")
_COUNT = r"(?P<count>-?(?!0[0-9])[0-9][0-9.]{0,20})"  # the end of "Slot 10:01" is no count
_TIMES = "[\u00d7*]"
_TIMES_SIGN = re.compile("[\u00d7*xX:]")
_FORMS = [
    re.compile(rf"{_COUNT}(?: ?{_TIMES} ?| ?[xX] | ?x(?=[A-Z]))(?P<name>.+)"),
    re.compile(rf"(?P<name>.+?)(?: ?: ?| ?{_TIMES} ?| [xX] ?){_COUNT}"),
]
_LIST = re.compile(r"\[[^\[\]]*\]|\{[^{}]*\}|\([^()]*\)")
_QUOTED = re.compile(r"""(["'])(.+)\1""")
STEMMED = re.compile(r"([^\W\d]\D*[ .#])[0-9]+")
_AND = re.compile(r" *(?:and|und|et|y|e|&) +(?=\S)")
_REMEMBERED = 200_000

Part = tuple[str, int]


class Bundles:
    """Parses bundles. The names of known goods win over separators and quantities, and the longest name wins."""

    def __init__(self, known: Names | None, lots: Mapping[str, Lot] | None = None) -> None:
        """With `lots`, a cell may also name a package, as "All lots" and "Lots 1 to 3" do."""
        self._known, self._lots = known, lots or {}
        self._span = 1 + max((len(_SEPARATOR.findall(name)) for name in known.all), default=0) if known else 1
        self._parts: dict[str, Part] = {}
        self.carried: dict[str, str] = {}
        """Each bare number that was taken for a lot like the one before it, as in "Lot 1, 2", and that lot."""

    @property
    def splits_plainly(self) -> bool:
        """Whether every separator stands between two goods."""
        return self._span == 1

    def read(self, text: str) -> dict[str, int]:
        if self._known and (whole := self._known.find(text)):
            return {whole: 1}
        try:
            parts = (self._longest_names(text) if self._span > 1 else None) or self._split(text)
        except UnknownGood:
            parts = [(lot, 1) for lot in self._packages.in_label(tidy(text))]
            if not parts or any(self._lots[lot].supply > 1 for lot, _ in parts):  # how many of each is unclear
                raise
        bundle: dict[str, int] = {}
        for name, quantity in parts:
            if name in bundle:
                raise Invalid(f"{quoted(name)} is named twice; name it once, with a quantity.", "bundle")
            bundle[name] = quantity
        if not bundle:
            raise Invalid("Name at least one good, as in A; B or 2 x A.", "bundle")
        return bundle

    @cached_property
    def _packages(self) -> Packages:
        return Packages(list(self._lots))

    def _split(self, text: str) -> list[Part]:
        if _LIST.fullmatch(text):
            text = text[1:-1]
        if not self._known and "+" in text and re.search(r"\+\s*(?:[;,+]|\Z)", text):
            reason = 'A "+" has no good after it. It can be part of a name only if the goods are listed.'
            raise Invalid(reason, "bundle", remedy=LIST_GOODS)
        pieces = _SEPARATOR.split(text)[::2]
        if len(pieces) > 1 and (last := _AND.match(pieces[-1])) and not (self._known and self._known.find(pieces[-1])):
            pieces[-1] = pieces[-1][last.end() :]  # as in "North, South, and East"
        parts = [self._parts.get(piece) or self.part(piece) for piece in pieces if piece and not piece.isspace()]
        for at in range(1, 0 if self._known else len(parts)):
            name, quantity = parts[at]
            if name.isdigit() and (lot := STEMMED.fullmatch(parts[at - 1][0])):
                parts[at] = lot[1] + name, quantity
                self.carried.setdefault(name, lot[1] + name)
        return parts

    def _longest_names(self, text: str) -> list[Part] | None:
        """Splits only where the result is all known goods, working back from the end so that no choice is undone."""
        tokens = _SEPARATOR.split(text)
        end = len(tokens) + 1
        steps: dict[int, tuple[Part | None, int]] = {end: (None, end)}
        for start in range(end - 2, -1, -2):
            for stop in range(min(end, start + 2 * self._span), start, -2):
                if stop in steps:
                    piece = "".join(tokens[start : stop - 1])
                    try:
                        steps[start] = (self._parts.get(piece) or self.part(piece) if piece.strip() else None), stop
                        break
                    except Refusal:
                        continue
        if 0 not in steps:
            # What is left before the longest ending that makes sense ends in the name at fault.
            self.part(tokens[min(steps) - 2])
            return None
        parts, at = [], 0
        while at < end:
            part, at = steps[at]
            parts += [part] if part else []
        return parts

    def joins_on(self, piece: str) -> bool:
        """Whether a piece starts with "and", and so means something else after a separator than alone."""
        return bool(_AND.match(piece))

    def part(self, piece: str) -> Part:
        """The good and the quantity in what stands between two separators."""
        name, count = name_in(piece, "bundle"), "1"
        if _TIMES_SIGN.search(name) and not (self._known and self._known.find(name)):
            forms = [form for pattern in _FORMS if (form := pattern.fullmatch(name[:1000]))]
            forms.sort(key=lambda form: not (self._known and self._known.find(form["name"])))
            if forms:
                name, count = forms[0]["name"], forms[0]["count"]
        part = self.good(name, unquote=True), int(count) if count.isdigit() else 0
        if not part[1]:
            raise Invalid(f"The quantity in {quoted(piece.strip())} must be a whole number above 0.", "bundle")
        if len(self._parts) < _REMEMBERED:
            self._parts[piece] = part
        return part

    def good(self, name: str, unquote: bool = False) -> str:
        """One good's name, spelt as the auction spells it."""
        if self._known and (found := self._known.find(name)):
            return found
        if unquote and (inner := _QUOTED.fullmatch(name)):
            return self.good(inner[2])
        if self._known:
            raise UnknownGood(f"This auction has no good named {quoted(name)}.", "bundle")
        if name.count("(") != name.count(")") or name.count("[") != name.count("]"):
            reason = f"{quoted(name)} looks like part of a name. A name can hold a separator only if it is listed."
            raise Invalid(reason, "bundle", remedy=LIST_GOODS)
        return clean_name(name, "bundle")
