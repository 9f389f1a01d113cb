"""The sum by which a winner can check its payment by hand, and the sentence that says the same."""

from typing import NamedTuple

from truebid.domain.catalog import Catalog
from truebid.domain.money import for_people, ticks_of
from truebid.domain.offers import offers_of
from truebid.domain.outcomes import award_lines
from truebid.domain.rules import Payments
from truebid.domain.strict_json import Document

_MINUS = "\N{MINUS SIGN}"


class Line(NamedTuple):
    """One winning offer."""

    bundle: dict[str, int]
    times: int
    price: str
    before_discount: str | None
    value: str


class Working(NamedTuple):
    """How a winner's payment comes about."""

    lines: list[Line]
    value: str
    steps: list[tuple[str, str]]
    """What leads from the value to the payment: a caption, and an amount with its sign."""
    sentence: str
    footnote: str = ""


def _won_lines(catalog: Catalog, outcome: Document) -> list[Line]:
    """Return the winning offers of an outcome for goods, without the helper goods that an import added."""
    offers, helpers = offers_of(outcome), {good.name for good in catalog.terms.goods or () if good.choice}
    lines = []
    for line in award_lines(catalog, outcome):
        bundle = {name: units for name, units in line.bundle.items() if name not in helpers}
        price, stated = catalog.money(line.price), offers[line.position]["value"]
        lines.append(Line(bundle, line.times, price, stated if stated != price else None, catalog.money(line.value)))
    return lines


def working_of(catalog: Catalog, outcome: Document) -> Working:
    """Explain a winner's payment from its own outcome and the terms alone, so that it fits every disclosure."""
    terms, sums = catalog.terms, _Sums(catalog, outcome)
    if not terms.traits.finds_best or outcome.get("fallback"):
        return sums.ranked()
    if terms.payments is Payments.BID:
        how = "ask is what you are paid" if terms.tender else "offer is what you pay"
        return sums.working([], f"In this {'tender' if terms.tender else 'auction'}, what you {how}.")
    return sums.core() if terms.payments is Payments.CORE else sums.vcg()


class _Sums:
    def __init__(self, catalog: Catalog, outcome: Document) -> None:
        self._catalog, self._terms, self._outcome = catalog, catalog.terms, outcome
        self._payment = ticks_of(outcome["payment"])
        if network := self._terms.network:
            self._lines, self._value = [], ticks_of(outcome["value"])
            self._reserve = outcome["demand"] * ticks_of(network.reserve)
        else:
            self._lines = _won_lines(catalog, outcome)
            self._value = sum(ticks_of(line.value) for line in self._lines)
            reserves = {good.name: good.reserve for good in self._terms.goods or ()}
            units = ((name, line.times * each) for line in self._lines for name, each in line.bundle.items())
            self._reserve = sum(count * ticks_of(reserves[name]) for name, count in units)

    def ranked(self) -> Working:
        """Explain a payment under a greedy rule, or the greedy fallback."""
        payment = self._amount(self._payment)
        if self._terms.tender:
            why = f"You could have asked up to {payment} and still have won, so you are paid that."
        elif self._payment > self._reserve:
            why = f"To stay ahead of a rival bid you needed to offer {payment}, so you pay that."
        elif self._payment:
            why = f"No rival bid called for more than the reserve of {payment}, so you pay that."
        else:
            why = "No rival bid would have shut you out, and there is no reserve, so you pay nothing."
        caption = "What you could have asked on top" if self._terms.tender else "The part that was not needed to win"
        return self.working([(caption, self._payment - self._value)], why)

    def vcg(self) -> Working:
        ending = "so you are paid that" if self._terms.tender else "so you pay that"
        steps = [self._vcg_step(self._payment)]
        return self.working(steps, f"{self._without_you(self._payment)}, {ending}.", self._how_compared())

    def core(self) -> Working:
        vcg = ticks_of(self._outcome["vcg_payment"])
        share, tender = self._amount(abs(self._payment - vcg)), self._terms.tender
        why = f"{self._without_you(vcg)}. The default rule, VCG, would {'pay' if tender else 'charge'} you just that. "
        if vcg == self._payment:
            why += "The core rule, which applies here, changes nothing for you."
        elif tender:
            why += (
                "But at such payments, a group of suppliers would have been cheaper than the winners. The core rule "
                f"cuts the winners' payments just enough to end that, and your share of the cut is {share}."
            )
        else:
            why += (
                "But at such payments, a group of bidders would have offered more than the winners pay. The core rule "
                f"raises the winners' payments just enough to end that, and your share of the rise is {share}."
            )
        steps = [self._vcg_step(vcg), ("Your share under the core rule", self._payment - vcg)]
        return self.working(steps, why, self._how_compared())

    def working(self, steps: list[tuple[str, int]], why: str, footnote: str = "") -> Working:
        money, start = self._catalog.money, "You asked" if self._terms.tender else "You offered"
        signs = [(caption, "+" if ticks > 0 else _MINUS, abs(ticks)) for caption, ticks in steps if ticks]
        signed = [(caption, f"{sign} {for_people(money(ticks))}") for caption, sign, ticks in signs]
        return Working(self._lines, money(self._value), signed, f"{start} {self._amount(self._value)}. {why}", footnote)

    def _vcg_step(self, payment: int) -> tuple[str, int]:
        caption = "What your bid saved the buyer" if self._terms.tender else "What your bid added over the next best"
        return caption, payment - self._value

    def _without_you(self, payment: int) -> str:
        amount = self._amount(payment)
        if self._terms.tender:
            cost = f"their ceiling of {amount}" if payment == self._reserve else amount
            return f"Without you the same lots would have cost {cost}"
        worth = f"their reserve of {amount}" if payment == self._reserve and payment else f"{amount} in other offers"
        return f"Without you the same lots would have been worth {worth}"

    def _how_compared(self) -> str:
        terms, rules = self._terms, self._terms.award_rules
        idle = "unbought at its ceiling" if terms.tender else "unsold at its reserve"
        return (
            f"That compares this award with the best one without you{' under the same rules' if rules else ''}. It "
            f"counts every change in what the others get, {'the handicaps, ' if rules and rules.handicaps else ''}"
            f"and each unit left {idle}."
        )

    def _amount(self, ticks: int) -> str:
        return for_people(self._catalog.money(ticks), self._terms.currency)
