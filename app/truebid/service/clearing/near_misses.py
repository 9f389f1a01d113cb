"""Tells a loser under the rule optimal what it would have needed, where the disclosure allows that."""

from typing import NamedTuple

from truebid.domain.catalog import Catalog, OffersCatalog
from truebid.domain.near_miss import near_miss
from truebid.domain.offers import bid_fields_of
from truebid.domain.outcomes import times_awarded
from truebid.domain.strict_json import Document
from truebid.refusals import Unsolved
from truebid.service.clearing.results import recorded_outcomes
from truebid.service.context import Context
from truebid.store.auctions import AuctionRow


class Needed(NamedTuple):
    """Neither field is set if no price was found."""

    position: int | None = None
    price: str | None = None
    gave_up: bool = False


def can_be_told(catalog: Catalog, outcome: Document) -> bool:
    """One price tells of the winners' bids as much as a greedy rule's critical value does, so it is withheld alike."""
    terms = catalog.terms
    return terms.traits.finds_best and terms.disclosure != "own" and not outcome["won"] and "fallback" not in outcome


def needed(context: Context, auction: AuctionRow, bid_id: str, seconds: float) -> Needed:
    """Search for the price at which one offer of this losing bid would have won."""
    catalog, outcomes = context.catalog(auction), list(recorded_outcomes(context, auction))
    assert isinstance(catalog, OffersCatalog)
    market = catalog.award_market(
        [catalog.contents(catalog.check(bid_fields_of(each), tags=True)) for each in outcomes]
    )
    awards = zip(market.bids, map(times_awarded, outcomes), strict=True)
    times = [[taken.get(position, 0) for position in range(len(bid.offers))] for bid, taken in awards]
    try:
        found = near_miss(market, times, [each["id"] for each in outcomes].index(bid_id), seconds)
    except Unsolved:
        return Needed(gave_up=True)
    return Needed(found.position, catalog.money(found.price)) if found else Needed()
