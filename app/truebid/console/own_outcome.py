"""A bidder's own outcome: what it won and how its payment comes about, or why it lost and what would have won."""

from contextlib import suppress
from functools import partial

from anyio.to_thread import run_sync
from cachetools import LRUCache
from fastapi import Request, Response

from truebid.console.bidder_pages import bidder_page
from truebid.console.payment_working import working_of
from truebid.console.resources import resources_view
from truebid.domain.catalog import Catalog
from truebid.domain.money import for_people
from truebid.domain.strict_json import Document
from truebid.processes import offload
from truebid.refusals import Forbidden, NotFound, Unavailable
from truebid.service.accounts.authentication import Bidder
from truebid.service.clearing import near_misses, results
from truebid.service.clearing.near_misses import Needed
from truebid.store.auctions import AuctionRow
from truebid.web.services import context_of

_WEIGHT_OF_AN_OFFER = 1000
_SHORT_SEARCH, _LONG_SEARCH = 3, 30
_NEEDED: LRUCache[tuple[str, str], Needed] = LRUCache(10_000)


async def outcome_page(request: Request, bidder: Bidder) -> Response:
    context, outcome = context_of(request), None
    catalog = await run_sync(context.catalog, bidder.auction)
    with suppress(NotFound, Forbidden):
        outcome = await run_sync(results.own_outcome, context, bidder)
    can_be_told = outcome is not None and near_misses.can_be_told(catalog, outcome)
    needed = await _needed(request, bidder.auction, outcome["id"]) if outcome and can_be_told else None
    return await run_sync(partial(_page, request, bidder, outcome, can_be_told=can_be_told, needed=needed))


async def _needed(request: Request, auction: AuctionRow, bid_id: str) -> Needed | None:
    """A small auction is searched at once, and a large one when the bidder asks. Neither is searched twice."""
    weight, key = auction.offers * _WEIGHT_OF_AN_OFFER, (auction.id, bid_id)
    is_large = weight > offload.HEAVY
    if key not in _NEEDED and (not is_large or "needed" in request.query_params):
        with suppress(Unavailable):
            seconds = _LONG_SEARCH if is_large else _SHORT_SEARCH
            search = offload.perform(weight, near_misses.needed, context_of(request), auction, bid_id, seconds)
            _NEEDED[key] = await search
    return _NEEDED.get(key)


def _page(request: Request, bidder: Bidder, outcome: Document | None, **values: object) -> Response:
    context, auction, totals = context_of(request), bidder.auction, None
    catalog = context.catalog(auction)
    with suppress(Forbidden):
        totals = results.summary(context, bidder, auction).result
    values |= {
        "working": working_of(catalog, outcome) if outcome and outcome["won"] else None,
        "why_lost": _why_lost(catalog, outcome) if outcome and not outcome["won"] else None,
        "totals": totals,
        "resources": resources_view(request, catalog, path=outcome.get("path") if outcome else None, auction=auction),
    }
    return bidder_page(request, bidder, "outcome.html", outcome, 200, **values)


def _why_lost(catalog: Catalog, outcome: Document) -> str:
    terms = catalog.terms
    if outcome.get("fallback"):
        return "Offers that ranked at least as high left no room for yours."
    if terms.traits.finds_best:
        within = " that the award rules allow" if terms.award_rules else ""
        best = f"best award for the buyer{within}" if terms.tender else f"most valuable award{within}"
        return f"The {best} had no room for {'any of your offers' if 'offers' in outcome else 'your offer'}."
    cause = outcome["explanation"].rpartition("; any offer above")[0] or outcome["explanation"].removesuffix(".")
    why = f"Your bid lost{cause.removeprefix('Lost')}."
    if outcome["critical_value"] is None:
        return why
    offered, needed = (for_people(outcome[field], terms.currency) for field in ("value", "critical_value"))
    return f"{why} You offered {offered}. Any offer above {needed} would have won."
