"""Currency signs and codes, and the check that a file uses only one currency."""

import re

from truebid.domain.values import quoted
from truebid.refusals import Invalid

_SIGNS = (
    "$=USD,CAD,AUD,NZD,SGD,HKD,MXN,BRL,ARS,CLP,COP,TWD US$=USD C$=CAD CA$=CAD A$=AUD AU$=AUD NZ$=NZD HK$=HKD S$=SGD "
    "R$=BRL €=EUR EURO=EUR EUROS=EUR £=GBP ¥=JPY,CNY 円=JPY 元=CNY ₹=INR RS=INR,PKR ₩=KRW ₽=RUB ₺=TRY ₪=ILS ₴=UAH "
    "₦=NGN ₱=PHP ₫=VND ฿=THB KR=SEK,NOK,DKK,ISK ZŁ=PLN KČ=CZK FT=HUF FR=CHF LEI=RON"
)
"""Each sign, and the codes that it can stand for."""
_MEANINGS = {sign: frozenset(codes.split(",")) for sign, codes in (each.split("=") for each in _SIGNS.split())}
_CODES = frozenset({"AED", "EGP", "IDR", "KES", "MYR", "SAR", "ZAR"}).union(*_MEANINGS.values())
_MEANINGS |= {code: frozenset({code}) for code in _CODES}

CURRENCY = "(?i:" + "|".join(map(re.escape, sorted(_MEANINGS, key=lambda sign: (-len(sign), sign)))) + ")"
"""A pattern for any of them."""


class OneCurrency:
    """Collects the currencies that a file's amounts are in, and refuses the first that differs."""

    def __init__(self) -> None:
        self.first = ""
        self._where = ""
        self._possible: frozenset[str] = frozenset()
        self.seen: set[str] = set()

    def expect(self, currency: str | None) -> None:
        """Take the auction's currency as the first one, if it is a sign or a code that can be compared."""
        if currency and currency.upper() in _MEANINGS:
            self.see(currency, "the auction's terms")

    def see(self, currency: str, place: str) -> None:
        meanings = _MEANINGS.get(currency.upper(), frozenset({currency.upper()}))
        if not self.first:
            self.first, self._where, self._possible = currency, place, meanings
        self._possible &= meanings
        if not self._possible:
            raise Invalid(
                f"This is in {quoted(currency)}, but {quoted(self.first)} is the currency in {self._where}. "
                "Give every amount in one currency.",
                place,
            )
        self.seen.add(currency)
