"""Tells a loser under the rule optimal what it would have needed, where the disclosure allows that."""

from typing import NamedTuple

from truebid.domain.catalog import Catalog, OffersCatalog
from truebid.domain.near_miss import NearMiss, near_miss
from truebid.domain.offers import bid_fields_of
from truebid.domain.outcomes import times_awarded
from truebid.domain.strict_json import Document
from truebid.refusals import Unsolved
from truebid.service.clearing.results import recorded_outcomes
from truebid.service.context import Context
from truebid.store.auctions import AuctionRow


class Needed(NamedTuple):
    nearest: NearMiss | None = None
    """None if no price would have won, or if the search gave up."""
    gave_up: bool = False


def can_be_told(catalog: Catalog, outcome: Document) -> bool:
    """Whether this bidder may learn a price that would have won. It tells of other bids, so `own` withholds it."""
    terms = catalog.terms
    return terms.traits.finds_best and terms.disclosure != "own" and not outcome["won"] and "fallback" not in outcome


def needed(context: Context, auction: AuctionRow, bid_id: str, seconds: float) -> Needed:
    """Search for the award that this losing bid came nearest to winning."""
    catalog, outcomes = context.catalog(auction), list(recorded_outcomes(context, auction))
    assert isinstance(catalog, OffersCatalog)
    market = catalog.award_market(
        [catalog.contents(catalog.check(bid_fields_of(each), tags=True)) for each in outcomes]
    )
    awards = zip(market.bids, map(times_awarded, outcomes), strict=True)
    times = [[taken.get(position, 0) for position in range(len(bid.offers))] for bid, taken in awards]
    try:
        return Needed(near_miss(market, times, [each["id"] for each in outcomes].index(bid_id), seconds))
    except Unsolved:
        return Needed(gave_up=True)
