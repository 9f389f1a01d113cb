"""The table of rules: what each rule and each payment rule allows, and what it promises in plain words.

Code asks this table what an auction can do. Pages, mails and explanations take every claim of truthfulness from it.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple

from truebid.mechanism.rules import Rule


class Payments(StrEnum):
    VCG = "vcg"
    CORE = "core"
    BID = "bid"


@dataclass(frozen=True)
class RuleTraits:
    """What a rule allows."""

    takes_offers: bool = False
    """A bid can list several offers."""
    takes_tenders: bool = False
    takes_networks: bool = False
    takes_award_rules: bool = False
    """It takes award rules and a choice of payments, and bids with volumes, limits and tags."""
    finds_best: bool = False
    """It searches for the best allocation and proves it. Such a search can give up."""
    has_reference_prices: bool = False


RULES: Mapping[Rule, RuleTraits] = {
    Rule.AUTO: RuleTraits(takes_networks=True),
    Rule.GREEDY_1: RuleTraits(takes_networks=True),
    Rule.GREEDY_2: RuleTraits(),
    Rule.GREEDY_3: RuleTraits(),
    Rule.REFERENCE_PRICE: RuleTraits(has_reference_prices=True),
    Rule.OPTIMAL: RuleTraits(takes_offers=True, takes_tenders=True, takes_award_rules=True, finds_best=True),
}


class PaymentWords(NamedTuple):
    payment: str
    """Tells a bidder what it pays, or is paid, if it wins."""
    advice: str
    """Tells a bidder how to bid."""
    for_auctioneer: str


@dataclass(frozen=True)
class PaymentTraits:
    """What a way of paying promises."""

    name: str
    truthful: bool
    """Whether no bidder can ever gain by bidding anything but its true value or cost."""
    in_a_sale: PaymentWords
    in_a_tender: PaymentWords


_TRUE_VALUE = (
    "So you do best by offering your true value: offering less can only lose you a deal that you wanted, and offering "
    "more can only win you one at a loss."
)

PAYMENTS: Mapping[Payments, PaymentTraits] = {
    Payments.VCG: PaymentTraits(
        "Set by the other bids (VCG)",
        truthful=True,
        in_a_sale=PaymentWords(
            "If you win, you pay the value that your winning takes from the others. That is never more than you "
            "offered, and does not depend on your own offer.",
            _TRUE_VALUE,
            "What a winner pays is set by the other bids, so every bidder does best by offering its true value. With "
            "little competition the payments can fall to your reserves.",
        ),
        in_a_tender=PaymentWords(
            "If you win, you are paid your cost and all that your taking part saves the buyer. Together that does not "
            "depend on the cost that you state.",
            "So you do best by stating your true cost: stating more can only lose you work that would have paid, and "
            "stating less can only win you work at a loss.",
            "A winner is paid its cost and what its taking part saved you, so every supplier does best by stating its "
            "true cost. A supplier with no rival is paid your ceiling.",
        ),
    ),
    Payments.CORE: PaymentTraits(
        "Enough that no rivals offered better (core)",
        truthful=False,
        in_a_sale=PaymentWords(
            "If you win, you pay at least the value that your winning takes from the others, and more where a group "
            "of bidders would otherwise have offered the seller more. You never pay more than you offered.",
            "Offering less than your true value can lower your payment, and can lose you the deal.",
            "The winners pay enough that no group of bidders offered you more. For the same bids that raises at least "
            "as much as VCG, but a bidder can gain by offering less than its true value.",
        ),
        in_a_tender=PaymentWords(
            "If you win, you are paid your cost and a part of what your taking part saves the buyer. That part is cut "
            "where a group of suppliers would otherwise have been cheaper. You are never paid less than you asked.",
            "Stating more than your true cost can raise your payment, and can lose you the work.",
            "The winners are paid no more than any group of suppliers would have cost you. For the same bids that "
            "costs at most as much as VCG, but a supplier can gain by stating more than its true cost.",
        ),
    ),
    Payments.BID: PaymentTraits(
        "As bid",
        truthful=False,
        in_a_sale=PaymentWords(
            "If you win, you pay exactly what you offered.",
            "So offer less than the goods are worth to you. The less you offer, the more you gain if you win, and the "
            "less likely you are to win.",
            "Each winner pays what it offered. Bidders will offer less than their true values, so the goods may not "
            "go to those who value them most.",
        ),
        in_a_tender=PaymentWords(
            "If you win, you are paid exactly what you asked.",
            "So include your profit in your price. The more you ask, the more you earn if you win, and the less "
            "likely you are to win.",
            "Each winner is paid what it asked, as in an ordinary public tender. Suppliers will add a margin to their "
            "costs, so the work may not go to those who can do it most cheaply.",
        ),
    ),
}

_GREEDY_WORDS = PaymentWords(
    "If you win, you pay the least offer that would still have won. That is never more than you offered, and does not "
    "depend on your own offer.",
    _TRUE_VALUE,
    "A winner pays the least offer with which it would still have won, so every bidder does best by offering its true "
    "value.",
)
_GREEDY = PaymentTraits("The least offer that would have won", True, _GREEDY_WORDS, _GREEDY_WORDS)

_NO_CLAIM = "The fallback is not known to be truthful: an honest bid may not have been the best one."
_FALLBACK = PaymentTraits(
    "Set by the greedy fallback",
    truthful=False,
    in_a_sale=PaymentWords(
        "Each winning offer pays the least with which it would still have won.", _NO_CLAIM, _NO_CLAIM
    ),
    in_a_tender=PaymentWords(
        "Each winning offer is paid the most with which it would still have won.", _NO_CLAIM, _NO_CLAIM
    ),
)


class Promise(NamedTuple):
    """What an auction's rule and payments mean, in sentences for its bidders and its auctioneer."""

    truthful: bool
    name: str
    """A short name of the way of paying."""
    who_wins: str
    payment: str
    advice: str
    for_auctioneer: str

    @property
    def for_bidder(self) -> str:
        return f"{self.payment} {self.advice}"


def traits_of(terms: Mapping[str, Any]) -> RuleTraits:
    """What the rule of a document of terms allows. `auto` counts as the rule that it will become."""
    rule = terms.get("rule") or Rule.AUTO
    if rule == Rule.AUTO and (terms.get("direction") == "buy" or _has_award_terms(terms)):
        rule = Rule.OPTIMAL
    return next((traits for name, traits in RULES.items() if name == rule), RULES[Rule.AUTO])


def can_fall_back(terms: Mapping[str, Any]) -> bool:
    """Whether the greedy may decide if the search gives up. It keeps no award rule, and has its own payments."""
    return traits_of(terms).finds_best and not _has_award_terms(terms)


def promise(terms: Mapping[str, Any], fallback: bool = False) -> Promise:
    """What these terms promise; with `fallback`, what is left of that once the greedy fallback has decided."""
    if fallback:
        paying = _FALLBACK
    elif traits_of(terms).finds_best:
        paying = PAYMENTS[Payments(terms.get("payments") or Payments.VCG)]
    else:
        paying = _GREEDY
    words = paying.in_a_tender if terms.get("direction") == "buy" else paying.in_a_sale
    return Promise(paying.truthful, paying.name, _who_wins(terms, fallback), *words)


def _has_award_terms(terms: Mapping[str, Any]) -> bool:
    return bool(terms.get("award_rules")) or (terms.get("payments") or Payments.VCG) != Payments.VCG


def _who_wins(terms: Mapping[str, Any], fallback: bool) -> str:
    if fallback:
        return "The best allocation was not found in time, so ranked offers won in turn while they fitted."
    if not traits_of(terms).finds_best:
        taken = "the capacity that they take" if terms.get("network") else "how much they ask for"
        return f"Bids are ranked by their offer against {taken}, and each wins in turn if it still fits."
    rules = terms.get("award_rules") or {}
    within = ", within the award rules" if rules.keys() - {"cover"} else ""
    if rules.get("cover"):
        if rules.get("max_winners") == 1 and rules.keys() <= {"cover", "max_winners"}:
            return "The lowest total for all that is wanted wins. If no bid is complete, the most units win."
        return f"As many units as possible are bought, and of the ways to buy so many the best one wins{within}."
    if terms.get("direction") == "buy":
        return f"The offers that together save the most against the ceilings win{within}."
    return f"The offers that together are worth the most above the reserves win{within}."
