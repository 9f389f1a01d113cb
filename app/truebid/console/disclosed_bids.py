"""The page on which a bidder reads every bid, without names, where the disclosure is `full`."""

from fastapi import Request, Response

from truebid.console.pages import Pager, auction_page, page_router, rows_of
from truebid.console.sessions import Invited
from truebid.service.clearing import results
from truebid.web.services import context_of

router = page_router()


@router.get("/bid/{auction_id}/bids")
def bids_page(request: Request, bidder: Invited) -> Response:
    context, auction = context_of(request), bidder.auction
    results.allowed_download(context, bidder, auction, "record")  # the page shows no more than the bidder's record
    pager = Pager.at(request.query_params.get("page"), rows_of(request), auction.standing)
    found = results.outcomes(context, auction, None, pager.offset, pager.size).items
    own_name = None if bidder.row.removal else bidder.row.name
    return auction_page(
        request,
        auction,
        "disclosed_bids.html",
        bidder=bidder.row,
        outcomes=[outcome | {"bidder": None, "own": outcome["bidder"] == own_name} for outcome in found],
        pager=pager,
        catalog=context.catalog(auction),
    )
