"""The page "What if?", where scenarios stand beside the real result."""

from collections import defaultdict
from collections.abc import Mapping
from functools import partial
from typing import Annotated

from anyio.to_thread import run_sync
from fastapi import Depends, Request, Response

from truebid.console import forms
from truebid.console.pages import auction_page, go_to, page_router
from truebid.console.sessions import Fields, Owned
from truebid.documents.scenarios import Difference, Move
from truebid.domain.access import Permission
from truebid.domain.award_words import rules_in_words
from truebid.domain.catalog import Catalog
from truebid.domain.rules import PAYMENTS
from truebid.domain.strict_json import Document
from truebid.domain.terms import validated
from truebid.formats.bid_entry.numbers import typed_amount
from truebid.processes.offload import perform
from truebid.refusals import Refusal, Unavailable
from truebid.scenarios import words
from truebid.scenarios.changes import Changes, name_of
from truebid.service.clearing import results, scenarios
from truebid.store.auctions import AuctionRow
from truebid.web.access import needs
from truebid.web.downloads import XLSX
from truebid.web.services import context_of
from truebid.web.statuses import status_of

router = page_router("/auctions/{auction_id}/scenarios")

_FIELD_OF_PLACE = {"supplies": "supply", "reserves": "reserve", "award_rules": "max_winners"}
_FORM_FIELDS = (
    "without",
    "rule",
    "payments",
    "without_rule",
    "max_winners",
    "good",
    "supply",
    "reserve",
    "cap",
    "name",
)
_NAMES_OFFERED = 200


def _weight(request: Request, auction: Owned) -> int:
    return scenarios.weight(context_of(request), auction)


Weight = Annotated[int, Depends(_weight)]


@router.get("")
@needs(Permission.READ_OUTCOMES)
async def comparison_page(request: Request, auction: Owned, weight: Weight) -> Response:
    return await _page(request, auction, weight)


@router.post("")
async def add(request: Request, auction: Owned, fields: Fields, weight: Weight) -> Response:
    context = context_of(request)
    try:
        changes = validated(Changes, _changes_from(fields, await run_sync(context.catalog, auction)))
        await perform(weight, scenarios.add, context, auction, changes)
    except Unavailable:
        raise
    except Refusal as refusal:
        errors = {_field_of(refusal): refusal.reason if refusal.place else _without_place(refusal)}
        return await _page(request, auction, weight, status_of(refusal), typed=fields, errors=errors)
    return go_to(_address(auction))


@router.post("/suggested")
async def add_suggested(request: Request, auction: Owned, _: Fields, weight: Weight) -> Response:
    await perform(weight, scenarios.add_suggested, context_of(request), auction)
    return go_to(_address(auction))


@router.post("/{scenario_id}/remove")
def remove(request: Request, auction: Owned, scenario_id: str, _: Fields) -> Response:
    scenarios.remove(context_of(request), auction, scenario_id)
    return go_to(_address(auction))


@router.get("/workbook")
@needs(Permission.READ_OUTCOMES)
async def download_workbook(request: Request, auction: Owned, weight: Weight) -> Response:
    workbook = await perform(weight, scenarios.workbook, context_of(request), auction)
    headers = {"Content-Disposition": f'attachment; filename="what-if-{auction.id}.xlsx"'}
    return Response(workbook, headers=headers, media_type=XLSX)


def _address(auction: AuctionRow) -> str:
    return f"/auctions/{auction.id}/scenarios"


async def _page(request: Request, auction: AuctionRow, weight: int, status: int = 200, **values: object) -> Response:
    context = context_of(request)
    comparison = await perform(weight, scenarios.comparison, context, auction)
    suggestions = await perform(weight, scenarios.suggestions, context, auction)
    asked = [scenario.changes for scenario in comparison.items]

    def render() -> Response:
        catalog = context.catalog(auction)
        bidders = results.outcomes(context, auction, True, 0, _NAMES_OFFERED).items
        return auction_page(
            request,
            auction,
            "scenarios.html",
            status,
            comparison=comparison,
            meaning_of=partial(words.meaning_of, catalog.terms),
            moves_by_bidder=_moves_by_bidder,
            suggestions=[name_of(catalog, changes) for changes in suggestions if changes.document() not in asked],
            winners=[outcome["bidder"] for outcome in bidders],
            goods=_for_sale(catalog)[:_NAMES_OFFERED],
            award_rules=rules_in_words(catalog.terms),
            traits=catalog.terms.traits,
            other_payments=[(key, each.name) for key, each in PAYMENTS.items() if key != catalog.terms.payments],
            **values,
        )

    return await run_sync(render)


def _moves_by_bidder(difference: Difference) -> dict[str, list[Move]]:
    moves = defaultdict(list)
    for move in difference.moves:
        moves[move.bidder].append(move)
    return moves


def _changes_from(fields: Mapping[str, str], catalog: Catalog) -> Document:
    typed = {name: text for name in _FORM_FIELDS if (text := fields.get(name, "").strip())}
    changes: Document = {name: typed[name] for name in ("name", "rule", "payments", "without_rule") if name in typed}
    if "without" in typed:
        changes["without"] = [typed["without"]]
    changes |= {name: forms.whole(typed[name]) for name in ("max_winners", "cap") if name in typed}
    names = [typed["good"]] if "good" in typed else _for_sale(catalog)
    if "supply" in typed:
        changes["supplies"] = dict.fromkeys(names, forms.whole(typed["supply"]))
    if "reserve" in typed:
        reserve = typed_amount(typed["reserve"], "reserve", catalog.terms.currency, catalog.terms.decimals)
        changes["reserves"] = dict.fromkeys(names, reserve)
    return changes


def _for_sale(catalog: Catalog) -> list[str]:
    if network := catalog.terms.network:
        return [link.name for link in network.links]
    return [good.name for good in catalog.terms.goods or () if not good.choice]


def _field_of(refusal: Refusal) -> str:
    if refusal.code == "unknown_good":
        return "good"
    place = refusal.place.partition(".")[0].partition("[")[0]
    return _FIELD_OF_PLACE.get(place, place) or "without"


def _without_place(refusal: Refusal) -> str:
    return "Change at least one thing." if refusal.code == "invalid_request" else refusal.reason
