"""What became of one bid, as a document."""

from typing import NamedTuple

from truebid.domain.catalog import Bid, Catalog, OffersCatalog
from truebid.domain.explanations import explain, explain_bid, reason
from truebid.domain.money import to_ticks
from truebid.domain.offers import bid_fields_of, offers_of
from truebid.domain.receipts import PlacedBid, bid_document
from truebid.domain.rules import Payments
from truebid.domain.strict_json import Document
from truebid.domain.verdicts import Verdict

__all__ = ["Verdict", "explain", "explain_bid", "reason"]

FALLBACK = "greedy"


class Outcome(NamedTuple):
    bidder: str | None
    bid: PlacedBid
    imported: bool
    token_replacements: int
    verdict: Verdict


class AwardLine(NamedTuple):
    """One winning offer. Amounts are in ticks."""

    position: int
    bundle: dict[str, int]
    """For one time."""
    times: int
    price: int
    """Of one time, after discounts."""
    value: int


def outcome_document(catalog: Catalog, outcome: Outcome) -> Document:
    return {
        "bidder": outcome.bidder,
        **bid_document(catalog, outcome.bid),
        "imported": outcome.imported,
        "token_replacements": outcome.token_replacements,
        **verdict_document(catalog, Bid(outcome.bid.ask, outcome.bid.value), outcome.verdict),
    }


def verdict_document(catalog: Catalog, bid: Bid, verdict: Verdict) -> Document:
    """The fields of an outcome that say what the bid won and pays."""
    document = {
        "won": verdict.won,
        "payment": catalog.money(verdict.payment),
        "critical_value": catalog.money(verdict.critical_value),
        **catalog.route(verdict.path),
    }
    return document | _award_fields(catalog, bid, verdict) if isinstance(catalog, OffersCatalog) else document


def _award_fields(catalog: OffersCatalog, bid: Bid, verdict: Verdict) -> Document:
    contents, times = catalog.contents(bid), verdict.times_by_position
    fields: Document = {"awarded": list(verdict.awarded)}
    # Only one all-or-nothing offer has a least value that would have won, and only VCG charges that.
    if not verdict.won or len(contents.offers) > 1 or contents.has_volumes or catalog.terms.payments != Payments.VCG:
        fields["critical_value"] = None
    if any(offer.up_to for offer in contents.offers):
        fields["times"] = list(times.values())
    if "times" in fields or contents.conditions.discounts:
        prices = catalog.prices(contents, times)
        fields["awarded_value"] = catalog.money(sum(prices[position] * count for position, count in times.items()))
    if verdict.vcg_payment is not None:
        fields["vcg_payment"] = catalog.money(verdict.vcg_payment)
    return fields | ({"fallback": FALLBACK} if verdict.fallback else {})


def times_awarded(outcome: Document) -> dict[int, int]:
    """How many times each winning offer of an outcome for goods is taken, by its position."""
    awarded = outcome.get("awarded", [0] if outcome["won"] else [])
    return dict(zip(awarded, outcome.get("times") or [1] * len(awarded), strict=True))


def awarded_offers(outcome: Document) -> list[Document]:
    """The winning offers of an outcome for goods, under any rule."""
    offers = offers_of(outcome)
    return [offers[position] for position in times_awarded(outcome)]


def award_lines(catalog: Catalog, outcome: Document) -> list[AwardLine]:
    """The winning offers of an outcome for goods, with their times and their prices after discounts."""
    offers, times = offers_of(outcome), times_awarded(outcome)
    if "discounts" in outcome and isinstance(catalog, OffersCatalog):
        prices = catalog.prices(catalog.contents(catalog.check(bid_fields_of(outcome), tags=True)), times)
    else:
        prices = {position: to_ticks(offers[position]["value"], catalog.terms.decimals) for position in times}
    return [
        AwardLine(position, offers[position]["bundle"], count, prices[position], count * prices[position])
        for position, count in times.items()
    ]


def awarded_value(catalog: Catalog, outcome: Document) -> str:
    """What the bidder offered, or in a tender asked, for all that it won."""
    return outcome.get("awarded_value") or catalog.money(sum(line.value for line in award_lines(catalog, outcome)))


def explained_outcome(catalog: Catalog, outcome: Outcome, withhold_amount: bool = False) -> Document:
    """Write the outcome with its `explanation`. A loser's critical value can be withheld, as it reveals an offer."""
    document = outcome_document(catalog, outcome)
    if withhold_amount and not outcome.verdict.won:
        document["critical_value"] = None
    document["explanation"] = explain_bid(
        catalog, Bid(outcome.bid.ask, outcome.bid.value), outcome.verdict, withhold_amount
    )
    return document
