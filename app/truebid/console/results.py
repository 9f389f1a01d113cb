"""The auctioneer's page for a closed auction."""

from fastapi import Request, Response

from truebid.console.pages import Pager, render
from truebid.console.resources import resources_view
from truebid.service import results
from truebid.store.auctions import AuctionRow
from truebid.web.services import context_of

_ROWS = 25


def results_page(request: Request, auction: AuctionRow) -> Response:
    context, query = context_of(request), request.query_params
    catalog, published = context.catalog(auction), context.published(auction)
    pager, won = Pager.at(query.get("page"), _ROWS), {"won": True, "lost": False}.get(query.get("show", ""))
    found = results.outcomes(context, auction, won, pager.offset, pager.size, query.get("q", "").strip())
    largest = results.largest_winners(context, auction)
    routed = [outcome for outcome in (*largest, *found.items) if outcome.get("path")]
    chosen = next((outcome for outcome in routed if outcome["id"] == query.get("path")), routed[0] if routed else None)
    return render(
        request,
        "results.html",
        auction=auction,
        terms=catalog.fixed_terms,
        result=published.result,
        certificate=published.certificate,
        largest=largest,
        outcomes=found.items,
        pager=pager._replace(total=found.total),
        resources=resources_view(
            request, catalog, published.result, published.certificate, chosen["path"] if chosen else None
        ),
        chosen=chosen,
        in_words=catalog.in_words,
    )
