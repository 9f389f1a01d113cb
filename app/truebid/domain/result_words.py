"""What an auction sold or bought, why the rest is left, or why its search stopped, in sentences for its auctioneer."""

from typing import NamedTuple

from truebid.domain.money import for_people, from_ticks, ticks_of, to_ticks
from truebid.domain.strict_json import Document
from truebid.domain.terms import Good, Terms
from truebid.domain.values import counted

_CLOSE_AGAIN = "Close the auction again"
_FALL_BACK = "close it with the fallback to the greedy rule (fallback=greedy)"


class StoppedSearch(NamedTuple):
    """A search that gave up. It is stored as its `failure`, from which the console reads it back."""

    reason: str
    can_fall_back: bool

    @property
    def failure(self) -> str:
        """The reason, and what a caller of the API can do next."""
        choices = [f"{_CLOSE_AGAIN} to go on with the search from there", *[_FALL_BACK] * self.can_fall_back]
        return f"{self.reason} {', '.join(choices)}, or cancel it."

    @classmethod
    def of(cls, failure: str) -> "StoppedSearch":
        return cls(failure.partition(f" {_CLOSE_AGAIN}")[0], "fallback=greedy" in failure)


def headline(terms: Terms, result: Document) -> str:
    """Say how much changed hands, with how many bidders, and for what total."""
    paid = for_people(result["revenue"], terms.currency)
    if not result["winners"]:
        return "You bought nothing." if terms.tender else "You sold nothing."
    if terms.tender:
        return f"You bought {_how_much(terms, result)} from {counted(result['winners'], 'supplier')} for {paid}."
    what = "capacity" if terms.network else _how_much(terms, result)
    return f"You sold {what} to {counted(result['winners'], 'bidder')} for {paid}."


def _how_much(terms: Terms, result: Document) -> str:
    goods = [good for good in terms.goods or () if not good.choice]
    sold, supply = sum(result["sold"][good.name] for good in goods), sum(good.supply for good in goods)
    if sold == supply:
        return "everything"
    whole = [good for good in goods if result["sold"][good.name] == good.supply]
    if sold > sum(good.supply for good in whole):
        return f"{sold:,} of {counted(supply, 'unit')}"
    return f"{len(whole):,} of {counted(len(goods), 'lot' if terms.tender else 'good')}"


def savings(terms: Terms, result: Document) -> str | None:
    """Return the ceilings of what a tender bought, less what it pays. None for a sale, or if a lot has no ceiling."""
    ceilings = {good.name: to_ticks(good.reserve, terms.decimals) for good in terms.goods or ()}
    if not (terms.tender and all(ceilings.values())):
        return None
    allowed = sum(units * ceilings[name] for name, units in result["sold"].items())
    return from_ticks(allowed - ticks_of(result["revenue"]), terms.decimals)


def why_left(terms: Terms, good: Good, reason: str | None) -> str:
    """Word an award summary's reason why units of a good are left.

    An offer beyond the reserve is refused when it is made, so it cannot be told from no offer.
    """
    limit = ""
    if to_ticks(good.reserve, terms.decimals):
        within = "at or below your ceiling" if terms.tender else "at or above your reserve"
        limit = f" {within} of {for_people(good.reserve, terms.currency)}{' each' if good.supply > 1 else ''}"
    if reason == "no_offer":
        return f"Nobody {'offered' if terms.tender else 'bid for'} it{limit}."
    if reason == "too_little_offered":
        return f"Nobody {'offered' if terms.tender else 'bid for'} more of it{limit}."
    if terms.award_rules and (terms.award_rules.caps or terms.award_rules.handicaps or terms.award_rules.max_winners):
        return "Offers for it were kept out by your award rules, or did not fit with the winning ones."
    if terms.traits.takes_offers:
        return "Offers for it did not fit with the winning ones, because of a package, an alternative or a limit."
    return "The losing bids for it asked for more than was left, of this or of another good."
