"""The auctioneer's page for a closed auction."""

from decimal import Decimal
from typing import NamedTuple

from fastapi import Request, Response

from truebid.console.live import recent_history
from truebid.console.pages import ROWS_PRINTED, Pager, auction_page, rows_of
from truebid.console.resources import resources_view
from truebid.domain.awards import is_provable
from truebid.domain.catalog import Catalog
from truebid.domain.outcomes import awarded_value
from truebid.domain.record import is_best
from truebid.domain.strict_json import Document
from truebid.service.accounts.authentication import Auctioneer
from truebid.service.clearing import results
from truebid.store.auctions import AuctionRow
from truebid.web.services import context_of


class Award(NamedTuple):
    bidder: str
    value: Decimal
    payment: Decimal


def results_page(request: Request, auctioneer: Auctioneer, auction: AuctionRow) -> Response:
    context, query = context_of(request), request.query_params
    catalog, result = context.catalog(auction), context.published(auction).result
    certificate, provable = results.certificate(context, auctioneer, auction), is_provable(catalog, auction.standing)
    pager, won = Pager.at(query.get("page"), rows_of(request)), {"won": True, "lost": False}.get(query.get("show", ""))
    found = results.outcomes(context, auction, won, pager.offset, pager.size, query.get("q", "").strip())
    largest = results.largest_winners(context, auction)
    routed = [outcome for outcome in (*largest, *found.items) if outcome.get("path")]
    chosen = next((outcome for outcome in routed if outcome["id"] == query.get("path")), routed[0] if routed else None)
    return auction_page(
        request,
        auction,
        "results.html",
        history=recent_history(request, auction),
        result=result,
        certificate=certificate,
        provable=provable,
        proving=provable and auction.closing_since and "proved" not in certificate and not is_best(certificate),
        largest=[_award(catalog, winner) for winner in largest],
        outcomes=found.items,
        pager=pager._replace(total=found.total),
        most_rows=ROWS_PRINTED,
        resources=resources_view(request, catalog, result, certificate, chosen["path"] if chosen else None, auction),
        chosen=chosen,
        in_words=catalog.in_words,
    )


def _award(catalog: Catalog, winner: Document) -> Award:
    value = awarded_value(catalog, winner) if "offers" in winner else winner["value"]
    return Award(winner["bidder"], Decimal(value), Decimal(winner["payment"]))
