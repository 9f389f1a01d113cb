"""Reads amounts and counts as people write them. One decimal mark holds for a whole sheet, and is never a guess."""

import re
from collections.abc import Collection
from decimal import Decimal
from typing import NamedTuple

from truebid.domain.values import quoted
from truebid.formats.parsed import ReadOptions
from truebid.formats.sheets.currencies import CURRENCY, OneCurrency
from truebid.formats.sheets.headers import Sheet
from truebid.formats.sheets.tables import Cell, Remarks, checked_text, text_of, tidy
from truebid.limits import MAX_UNITS
from truebid.refusals import Ambiguous, Invalid, Remark, Remedy

MARKS = {".": "point", ",": "comma"}
_WHICH_MARK = Remedy('To say whether "." or "," is the decimal mark', "decimal_mark")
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


class _Numeral(NamedTuple):
    readings: dict[str, str]
    """The plain decimal number that it is under each mark that fits."""
    currencies: list[str]


def _parse(text: str) -> _Numeral | None:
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
    return _Numeral(readings, list(filter(None, match.group("before", "after")))) if readings else None


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or _parse(cell) is not None


def amount_readings(text: str) -> dict[str, str]:
    """The plain decimal number that a typed amount is under each decimal mark that fits it. Empty if it is none."""
    numeral = _parse(text.strip())
    return numeral.readings if numeral else {}


def read_amount(text: str, place: str = "", currency: str | None = None, decimal_mark: str | None = None) -> str:
    """One typed amount as a plain decimal number. If it can be read in two ways, the refusal names both."""
    numeral = _parse(text.strip())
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
    """The numbers of one sheet. Building it surveys them all, for their decimal mark and their currency."""

    def __init__(
        self,
        sheet: Sheet,
        amounts: Collection[int],
        counts: Collection[int],
        currency_column: int | None,
        currency: OneCurrency,
        options: ReadOptions,
        remarks: Remarks,
    ) -> None:
        self._sheet, self._currency = sheet, currency
        self._evidence: dict[str, tuple[str, str]] = {}
        self._open: tuple[str, str] | None = None
        self._only_bare_points = True
        for column in amounts:
            if sign := sheet.currency_of(column):
                currency.see(sign, sheet.place(sheet.header_row, column))
        columns = sorted({*amounts, *counts})
        for row, cells in sheet.rows(lambda _, done, total: options.progress("Surveying numbers", done, total)):
            for column in columns:
                if column >= len(cells):
                    break
                cell = cells[column]
                if isinstance(cell, str) and cell and not cell.isdigit():
                    self._survey(cell, row, column, column in amounts)
            if currency_column is not None and currency_column < len(cells):
                sign = text_of(cells[currency_column])
                if sign and sign not in currency.seen:
                    currency.see(sign, sheet.place(row, currency_column))
        self._mark = options.decimal_mark or self._settle(remarks)
        if options.decimal_mark or self._evidence:
            why = "as asked" if options.decimal_mark else f"as in {quoted(self._evidence[self._mark][0])}"
            where = f" ({sheet.place()})" if sheet.place() else ""
            remarks.notes.append(f"The decimal mark{where} is a {MARKS[self._mark]}, {why}.")

    def _survey(self, text: str, row: int, column: int, is_amount: bool) -> None:
        if ("." in self._evidence and _PLAIN.fullmatch(text)) or not (numeral := _parse(text)):
            return
        for sign in numeral.currencies:
            if is_amount and sign not in self._currency.seen:
                self._currency.see(sign, self._sheet.place(row, column))
        if len(numeral.readings) == 1:
            if (mark := next(iter(numeral.readings))) not in self._evidence:
                self._evidence[mark] = text, self._sheet.place(row, column)
        elif numeral.readings["."] != numeral.readings[","]:
            self._only_bare_points &= is_amount and text == numeral.readings["."]
            self._open = self._open or (text, self._sheet.place(row, column))

    def _settle(self, remarks: Remarks) -> str:
        if len(self._evidence) > 1:
            (first, first_place), (second, place) = self._evidence.values()
            raise Ambiguous(
                f"{quoted(second)} and {quoted(first)} ({first_place}) use different decimal marks. Write them alike.",
                place,
                remedy=_WHICH_MARK,
            )
        if self._evidence or not self._open:
            return next(iter(self._evidence), ".")
        text, place = self._open
        if self._only_bare_points and self._sheet.table.separator == ",":
            reason = f"{place}: {quoted(text)} was read with a decimal point, because commas separate the cells."
            remarks.warnings.append(Remark(reason, Remedy("If the point marks thousands", "decimal_mark", ",")))
            return "."
        raise Ambiguous(
            f"{quoted(text)} is ambiguous: nothing in the sheet shows whether it has decimals or thousands.",
            place,
            remedy=_WHICH_MARK,
        )

    def amount(self, cell: Cell, place: str) -> str:
        """As a plain decimal number."""
        if not isinstance(cell, str):
            return text_of(cell)
        if (cell.isdigit() and cell.isascii()) or (self._mark == "." and _PLAIN.fullmatch(cell)):
            return cell
        return self._read(cell, place, "an amount").readings[self._mark]

    def count(self, cell: Cell, place: str) -> int:
        """A whole number, which may be 0."""
        if isinstance(cell, str) and len(cell) < 10 and cell.isdigit() and cell.isascii():
            return int(cell)
        numeral = self._read(cell, place, "a whole number") if isinstance(cell, str) else None
        number = Decimal(numeral.readings[self._mark] if numeral else text_of(cell))
        whole = number.is_finite() and 0 <= number <= MAX_UNITS and number == int(number)
        if not whole or (numeral and numeral.currencies):
            raise Invalid(f"{quoted(text_of(cell))} is not a whole number of units, up to {MAX_UNITS:,}.", place)
        return int(number)

    def _read(self, text: str, place: str, wanted: str) -> _Numeral:
        if not checked_text(text, place):
            raise Invalid(f"This cell is empty; give {wanted}.", place)
        if not (numeral := _parse(text)):
            raise Invalid(f"{quoted(text)} is {'a percentage, ' if '%' in text else ''}not {wanted}.", place)
        if self._mark not in numeral.readings:
            raise Invalid(f"{quoted(text)} is not a number with a decimal {MARKS[self._mark]}.", place)
        return numeral
