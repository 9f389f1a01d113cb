"""A bidder's own outcome: what it won and how its payment comes about, or why it lost and what would have won."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from anyio.to_thread import run_sync
from cachetools import LRUCache
from fastapi import Request, Response

from truebid.console.bidder_pages import bidder_page
from truebid.console.payment_working import working_of
from truebid.console.resources import resources_view
from truebid.domain.catalog import Catalog
from truebid.domain.money import for_people
from truebid.domain.offers import offers_of
from truebid.domain.strict_json import Document
from truebid.domain.values import counted
from truebid.processes import offload
from truebid.refusals import EnvelopeVoid, Forbidden, NotFound, Unavailable
from truebid.service.accounts.authentication import Bidder
from truebid.service.clearing import near_misses, results
from truebid.service.clearing.near_misses import Needed
from truebid.store.auctions import AuctionRow
from truebid.web.services import context_of

_WEIGHT_OF_AN_OFFER = 1000
_SHORT_SEARCH, _LONG_SEARCH = 3, 30
_LOTS_NAMED = 3
_NEEDED: LRUCache[tuple[str, str], Needed] = LRUCache(10_000)


async def outcome_page(request: Request, bidder: Bidder) -> Response:
    context, outcome = context_of(request), None
    catalog = await run_sync(context.catalog, bidder.auction)
    with suppress(NotFound, Forbidden):
        try:
            outcome = await run_sync(results.own_outcome, context, bidder)
        except EnvelopeVoid as void:
            return await run_sync(_page, request, bidder, None, False, None, void.reason)
    can_be_told = outcome is not None and near_misses.can_be_told(catalog, outcome)
    needed = await _needed(request, bidder.auction, outcome["id"]) if outcome and can_be_told else None
    return await run_sync(_page, request, bidder, outcome, can_be_told, needed)


async def _needed(request: Request, auction: AuctionRow, bid_id: str) -> Needed | None:
    """Return what a loser would have needed. The page itself searches only a small auction, and only briefly."""
    weight, key = auction.offers * _WEIGHT_OF_AN_OFFER, (auction.id, bid_id)
    is_asked = "needed" in request.query_params
    if key not in _NEEDED and (is_asked or weight <= offload.HEAVY):
        with suppress(Unavailable):
            weight, seconds = (offload.HEAVY + 1, _LONG_SEARCH) if is_asked else (weight, _SHORT_SEARCH)
            found = await offload.perform(weight, near_misses.needed, context_of(request), auction, bid_id, seconds)
            if is_asked or not found.gave_up:
                _NEEDED[key] = found
    return _NEEDED.get(key)


def _page(
    request: Request, bidder: Bidder, outcome: Document | None, can_ask: bool, needed: Needed | None, void: str = ""
) -> Response:
    context, auction, totals = context_of(request), bidder.auction, None
    catalog = context.catalog(auction)
    with suppress(Forbidden):
        totals = results.summary(context, bidder, auction).result
    values = {
        "working": working_of(catalog, outcome) if outcome and outcome["won"] else None,
        "why_lost": _why_lost(catalog, outcome) if outcome and not outcome["won"] else None,
        "needed": _needed_in_words(catalog, outcome, needed) if outcome and needed else None,
        "nearest": _nearest_part(outcome, needed) if outcome and needed else (),
        "can_ask": can_ask,
        "void": void,
        "totals": totals,
        "resources": resources_view(request, catalog, path=outcome.get("path") if outcome else None, auction=auction),
    }
    return bidder_page(request, bidder, "outcome.html", outcome, 200, **values)


def _nearest_part(outcome: Document, needed: Needed) -> Sequence[int]:
    """Return each offer's times in the nearest award. It is empty if there is none, or if that is the whole bid."""
    times = needed.nearest.times if needed.nearest else ()
    return () if times == [offer.get("up_to", 1) for offer in offers_of(outcome)] else times


def _units_in_words(outcome: Document, times: Sequence[int]) -> str:
    units = Counter[str]()
    for offer, count in zip(offers_of(outcome), times, strict=True):
        units.update({name: count * each for name, each in offer["bundle"].items() if count})
    if len(units) > _LOTS_NAMED:
        return f"{counted(units.total(), 'unit')} of {len(units):,} lots, marked below"
    return " and ".join(f"{count:,} \N{MULTIPLICATION SIGN} {name}" for name, count in units.items())


def _needed_in_words(catalog: Catalog, outcome: Document, needed: Needed) -> str:
    terms, nearest = catalog.terms, needed.nearest
    if needed.gave_up:
        return "What you would have needed could not be worked out in the time allowed."
    if not nearest:
        why = " Here, supplying more of what is wanted counts before the price." if terms.cover else ""
        return f"No {'lower' if terms.tender else 'higher'} price would have won.{why}"
    asked, side, more, sign = ("asked", "below", "less", -1) if terms.tender else ("offered", "above", "more", 1)
    amounts = nearest.value, nearest.value + sign * nearest.shortfall
    value, bound = (for_people(catalog.money(ticks), terms.currency) for ticks in amounts)
    after = " after your discounts" if "discounts" in outcome else ""
    if part := _nearest_part(outcome, needed):
        lots = _units_in_words(outcome, part)
        start = f"You came nearest with {lots}, for which you {asked} {value}{after}. Any total"
    elif sum(nearest.times) > 1 or after:
        start = f"Your whole bid came to {value}{after}. Any total"
    else:
        start = f"You {asked} {value}. Any price"
    percent = float(100 * nearest.share)
    share = f" That is about {percent:,.1f}% {more}." if nearest.value and percent >= 0.05 else ""
    return f"{start} {side} {bound} would have won, had the other bids stayed as they were.{share}"


def _why_lost(catalog: Catalog, outcome: Document) -> str:
    terms = catalog.terms
    if outcome.get("fallback"):
        return "Offers that ranked at least as high left no room for yours."
    if terms.traits.finds_best:
        lost = "None of your offers is" if len(offers_of(outcome)) > 1 else "Your offer is not"
        best = "the award that is best for the buyer" if terms.tender else "the most valuable award"
        return f"{lost} part of {best}{', within the rules' if terms.award_rules else ''}."
    cause = outcome["explanation"].rpartition("; any offer above")[0] or outcome["explanation"].removesuffix(".")
    why = f"Your bid lost{cause.removeprefix('Lost')}."
    if outcome["critical_value"] is None:
        return why
    offered, needed = (for_people(outcome[field], terms.currency) for field in ("value", "critical_value"))
    return f"{why} You offered {offered}. Any offer above {needed} would have won."
