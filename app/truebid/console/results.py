"""The auctioneer's page for a closed auction."""

from collections import Counter
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from fastapi import Request, Response

from truebid.console.live import recent_history
from truebid.console.pages import ROWS_PRINTED, Pager, auction_page, rows_of
from truebid.console.resources import resources_view
from truebid.domain.allotments import Allotter
from truebid.domain.award_summary import AwardSummary, WinnerAward, summarise
from truebid.domain.awards import is_provable
from truebid.domain.catalog import Catalog
from truebid.domain.outcomes import awarded_value
from truebid.domain.record import is_best
from truebid.domain.result_words import headline, savings, why_left
from truebid.domain.strict_json import Document
from truebid.service.accounts.authentication import Auctioneer
from truebid.service.clearing import results
from truebid.store.auctions import AuctionRow
from truebid.web.services import context_of

_MOST_BIDS_READ, _MOST_OFFERS_READ = 2500, 25_000
"""Each lot's split takes a reading of every bid. In a larger auction the page leaves that to the award sheet."""
_GOODS_NAMED = 8


class Award(NamedTuple):
    """A bar of the chart of offers and payments."""

    bidder: str
    value: Decimal
    payment: Decimal


class Winner(NamedTuple):
    """A row of the table of who gets what."""

    award: WinnerAward
    gets: str


class Left(NamedTuple):
    """A good of which some units found no taker."""

    good: str
    units: int
    supply: int
    why: str


def results_page(request: Request, auctioneer: Auctioneer, auction: AuctionRow) -> Response:
    context, query = context_of(request), request.query_params
    catalog, result = context.catalog(auction), context.published(auction).result
    certificate, provable = results.certificate(context, auctioneer, auction), is_provable(catalog, auction.standing)
    pager, won = Pager.at(query.get("page"), rows_of(request)), {"won": True, "lost": False}.get(query.get("show", ""))
    found = results.outcomes(context, auction, won, pager.offset, pager.size, query.get("q", "").strip())
    winners_pager = Pager.at(query.get("winners_page"), rows_of(request), result["winners"])
    winners = results.outcomes(context, auction, True, winners_pager.offset, winners_pager.size).items
    largest = results.largest_winners(context, auction)
    routed = [outcome for outcome in (*largest, *found.items) if outcome.get("path")]
    chosen = next((outcome for outcome in routed if outcome["id"] == query.get("path")), routed[0] if routed else None)
    is_small = auction.standing <= _MOST_BIDS_READ and auction.offers <= _MOST_OFFERS_READ
    summary = results.award(context, auction) if catalog.terms.goods and is_small else None
    return auction_page(
        request,
        auction,
        "results.html",
        catalog=catalog,
        result=result,
        headline=headline(catalog.terms, result),
        saved=savings(catalog.terms, result),
        left=_left(catalog, result, summary),
        winners=_winners(catalog, winners),
        winners_pager=winners_pager,
        summary=summary,
        lots={lot.good: lot for lot in summary.lots} if summary else None,
        outcomes=found.items,
        pager=pager._replace(total=found.total),
        resources=resources_view(request, catalog, result, certificate, chosen["path"] if chosen else None, auction),
        chosen=chosen,
        certificate=certificate,
        provable=provable,
        proving=provable and auction.closing_since and "proved" not in certificate and not is_best(certificate),
        largest=[_award(catalog, winner) for winner in largest],
        history=recent_history(request, auction),
        most_rows=ROWS_PRINTED,
    )


def _left(catalog: Catalog, result: Document, summary: AwardSummary | None) -> list[Left]:
    reasons = {lot.good: lot.why_left for lot in summary.lots} if summary else {}
    return [
        Left(
            good.name, units, good.supply, why_left(catalog.terms, good, why) if (why := reasons.get(good.name)) else ""
        )
        for good in catalog.terms.goods or ()
        if not good.choice and (units := good.supply - result["sold"][good.name])
    ]


def _winners(catalog: Catalog, outcomes: list[Document]) -> list[Winner]:
    if catalog.terms.network:
        return [
            Winner(
                WinnerAward(each["bidder"], [], each["demand"], each["value"], "0", each["payment"], None),
                catalog.in_words(each),
            )
            for each in outcomes
        ]
    allot, winners = Allotter(catalog), []
    for outcome, award in zip(outcomes, summarise(catalog, outcomes).winners, strict=True):
        units = Counter[str]()
        for part in allot(outcome):
            units[part.good] += part.units
        gets = catalog.in_words({"bundle": dict(islice(units.items(), _GOODS_NAMED))})
        more = len(units) - _GOODS_NAMED
        winners.append(Winner(award, f"{gets}; and {more:,} more" if more > 0 else gets))
    return winners


def _award(catalog: Catalog, winner: Document) -> Award:
    value = winner["value"] if catalog.terms.network else awarded_value(catalog, winner)
    return Award(winner["bidder"], Decimal(value), Decimal(winner["payment"]))
