"""What an auction sold or bought, and why the rest is left, in sentences for its auctioneer."""

from truebid.domain.money import for_people, to_ticks
from truebid.domain.strict_json import Document
from truebid.domain.terms import Good, Terms
from truebid.domain.values import counted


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
    noun = "unit" if supply > len(goods) else "lot" if terms.tender else "good"
    return f"{sold:,} of {counted(supply, noun)}"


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
        return f"Too little was {'offered' if terms.tender else 'asked for'}{limit}."
    if terms.award_rules and (terms.award_rules.caps or terms.award_rules.handicaps or terms.award_rules.max_winners):
        return "The other offers for it were kept out by your award rules, or did not fit with the winning ones."
    if terms.traits.takes_offers:
        return "The other offers for it were packages, alternatives or limited, and did not fit with the winning ones."
    return "The other bids for it asked for more than was left, of this or of another good."
