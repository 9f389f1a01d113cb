"""Renders a page for a bidder, with what every such page shows of the bidder's present state."""

from contextlib import suppress

from fastapi import Request, Response

from truebid.console.pages import auction_page
from truebid.domain.award_words import conditions_in_words, rules_in_words
from truebid.domain.lifecycle import Status
from truebid.domain.strict_json import Document
from truebid.refusals import Forbidden, NotFound
from truebid.service.accounts.authentication import Bidder
from truebid.service.bidding.bidders import earlier_names
from truebid.service.bidding.bids import own_bid
from truebid.web.services import context_of


def can_bid(bidder: Bidder) -> bool:
    return bidder.auction.status == Status.OPEN and not bidder.row.removal


def standing_bid(request: Request, bidder: Bidder) -> Document | None:
    """Return the bidder's bid, as far as its token may read it."""
    with suppress(NotFound, Forbidden):
        return own_bid(context_of(request), bidder)
    return None


def bidder_page(
    request: Request, bidder: Bidder, template: str, standing: Document | None, status: int = 200, **values: object
) -> Response:
    """Render the template with the bidder's state. It may wait for the database, so call it in a thread."""
    context, row = context_of(request), bidder.row
    terms, names = context.catalog(bidder.auction).terms, earlier_names(context, bidder)
    common = {
        "bidder": row,
        "home": f"/bid/{bidder.auction.id}",
        "standing": standing,
        "earlier_names": names,
        "award_rules": rules_in_words(terms),
        "conditions_of": lambda bid: conditions_in_words(terms, bid),
        "kept_as": f"bid:{bidder.auction.id}:{row.id}",
        # When this changes, static/live.js loads the page again.
        "bidder_state": f"{row.id} {standing and standing['id']} {bool(row.removal)} {len(names)} {row.tags}",
    }
    return auction_page(request, bidder.auction, template, status, **common | values)
