"""Reads amounts and counts as people write them. One decimal mark holds for a whole sheet, and is never a guess."""

import re
from decimal import Decimal
from math import isclose
from typing import NamedTuple

from truebid.domain.values import quoted
from truebid.formats.sheets.currencies import CURRENCY, OneCurrency
from truebid.formats.sheets.tables import Cell, checked_text, text_of, tidy
from truebid.limits import MAX_UNITS
from truebid.refusals import Ambiguous, Invalid

MARKS = {".": "point", ",": "comma"}
_LONGEST = 100
_ASCII = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x2212: 45, 0x2013: 45, 0x2019: 39, 0xFFE5: 0xA5}
_PLAIN = re.compile(r"[0-9]+\.(?:[0-9]{1,2}|[0-9]{4,})")
_NUMERAL = re.compile(
    rf"(?P<minus>[-(] ?)?\+?(?:(?P<before>{CURRENCY})\.?? ?)??(?P<also>[-(])?"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?)(?:(?P<exponent>[eE][+-]?[0-9]{1,3})|[.,]--?)?"
    rf"(?: ?(?P<after>{CURRENCY})\.?)?(?P<trailing>[-)])?"
)
_WRITTEN = {
    mark: re.compile(
        rf"([0-9]*|[1-9][0-9]{{0,2}}(?:(?:[{group}][0-9]{{3}})+|(?:[ '][0-9]{{3}})+)"
        rf"|[1-9][0-9]?(?:[{group}][0-9]{{2}})+[{group}][0-9]{{3}})(?:[{mark}]([0-9]+))?"
    )
    for mark, group in (".,", ",.")
}


class Numeral(NamedTuple):
    readings: dict[str, str]
    """The plain decimal number that it is under each mark that fits."""
    currencies: list[str]


def parse_numeral(text: str) -> Numeral | None:
    match = _NUMERAL.fullmatch(tidy(text).translate(_ASCII)) if len(text) <= _LONGEST else None
    if not match or (match["trailing"] == ")") != ("(" in text):
        return None
    digits, sign = match["digits"], "-" if match["minus"] or match["also"] or match["trailing"] else ""
    if match["before"] and match["before"][-1].isalpha() and digits[0] == "." and " " not in text:
        digits = digits[1:]  # the point of "Rs.500" ends an abbreviation
    readings = {}
    if match["exponent"]:
        if re.fullmatch(r"[0-9]*[.,]?[0-9]+", digits):
            readings = dict.fromkeys(MARKS, sign + digits.replace(",", ".") + match["exponent"])
    else:
        for mark, pattern in _WRITTEN.items():
            if parts := pattern.fullmatch(digits):
                readings[mark] = sign + re.sub(r"\D", "", parts[1]) + (f".{parts[2]}" if parts[2] else "")
    return Numeral(readings, list(filter(None, match.group("before", "after")))) if readings else None


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or parse_numeral(cell) is not None


def number_in(cell: Cell, mark: str = ".") -> float | None:
    """Return a cell's number as a float, to serve as evidence about a sheet. No amount is taken from this."""
    if not isinstance(cell, str):
        return cell
    if (cell.isdigit() and cell.isascii()) or _PLAIN.fullmatch(cell):
        return float(cell)
    readings = amount_readings(cell) if cell else None
    return float(readings.get(mark) or next(iter(readings.values()))) if readings else None


def about_equal(one: float | None, other: float | None) -> bool:
    """Whether two numbers agree to the cent. The figures that a sheet works out are often rounded."""
    return one is not None and other is not None and isclose(one, other, rel_tol=1e-12, abs_tol=0.0051)


def amount_readings(text: str) -> dict[str, str]:
    """Return a typed amount as a plain decimal number under each decimal mark that fits it."""
    numeral = parse_numeral(text.strip())
    return numeral.readings if numeral else {}


def read_amount(text: str, place: str = "", currency: str | None = None, decimal_mark: str | None = None) -> str:
    """Return a typed amount as a plain decimal number. If it can be read in two ways, the refusal names both."""
    numeral = parse_numeral(text.strip())
    if not numeral:
        raise Invalid("Give an amount, such as 4500, 4,500.00 or 4500,50.", place)
    only = OneCurrency()
    only.expect(currency)
    for sign in numeral.currencies:
        only.see(sign, place)
    if decimal_mark in numeral.readings:
        return numeral.readings[decimal_mark]
    if len(set(numeral.readings.values())) > 1:
        small, large = sorted(map(Decimal, numeral.readings.values()), key=abs)
        short = f"{small.normalize():f}"
        typed = f"{short}0" if small.normalize().as_tuple().exponent == -3 else short
        raise Ambiguous(f"This could be {short} or {large}. Type {typed} or {large}.", place)
    return next(iter(numeral.readings.values()))


class Numerals:
    """Reads the numbers of a sheet whose decimal mark is settled, or does not matter."""

    def __init__(self, mark: str | None) -> None:
        self.mark = mark or "."

    def amount(self, cell: Cell, place: str) -> str:
        """Read a cell as a plain decimal number."""
        if not isinstance(cell, str):
            return text_of(cell)
        if (cell.isdigit() and cell.isascii()) or (self.mark == "." and _PLAIN.fullmatch(cell)):
            return cell
        return self._read(cell, place, "an amount").readings[self.mark]

    def count(self, cell: Cell, place: str) -> int:
        """Read a cell as a whole number, which may be 0."""
        if isinstance(cell, str) and len(cell) < 10 and cell.isdigit() and cell.isascii():
            return int(cell)
        numeral = self._read(cell, place, "a whole number") if isinstance(cell, str) else None
        number = Decimal(numeral.readings[self.mark] if numeral else text_of(cell))
        whole = number.is_finite() and 0 <= number <= MAX_UNITS and number == int(number)
        if not whole or (numeral and numeral.currencies):
            raise Invalid(f"{quoted(text_of(cell))} is not a whole number of units, up to {MAX_UNITS:,}.", place)
        return int(number)

    def _read(self, text: str, place: str, wanted: str) -> Numeral:
        if not checked_text(text, place):
            raise Invalid(f"This cell is empty; give {wanted}.", place)
        if not (numeral := parse_numeral(text)):
            raise Invalid(f"{quoted(text)} is {'a percentage, ' if '%' in text else ''}not {wanted}.", place)
        if self.mark not in numeral.readings:
            raise Invalid(f"{quoted(text)} is not a number with a decimal {MARKS[self.mark]}.", place)
        return numeral
