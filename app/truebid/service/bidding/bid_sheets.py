"""Issuing an auction's bid sheet, and reading one that a bidder has filled in. Neither stores anything."""

from contextlib import suppress

from truebid.domain.strict_json import Document
from truebid.formats.bid_sheet import read_bid_sheet, write_bid_sheet
from truebid.refusals import Forbidden, Invalid, NotFound
from truebid.service.accounts.authentication import Bidder, Caller
from truebid.service.bidding.bids import own_bid
from truebid.service.context import Context
from truebid.store.auctions import AuctionRow


def issue(context: Context, caller: Caller, auction: AuctionRow) -> bytes:
    """Return the workbook. A bidder's has its name and tags, and its standing bid if its token may read that."""
    catalog, bid = context.catalog(auction), None
    if not isinstance(caller, Bidder):
        return write_bid_sheet(auction.id, catalog)
    with suppress(NotFound, Forbidden):
        bid = own_bid(context, caller)
    return write_bid_sheet(auction.id, catalog, caller.row.name, bid, caller.row.tag_list)


def read(context: Context, auction: AuctionRow, data: bytes) -> Document:
    """Return the bid in a filled-in sheet."""
    return read_bid_sheet(data, auction.id, context.catalog(auction)).bid


def refuse_if_sealed(auction: AuctionRow) -> None:
    """Refuse a form or a sheet in an auction with keyholders. Call it before reading the request's body."""
    if auction.sealing:
        raise Invalid(
            "Bids in this auction are sealed on the bidder's own machine, so the server reads no form or sheet. "
            "Use your page with JavaScript, a client, or truebid bid."
        )
