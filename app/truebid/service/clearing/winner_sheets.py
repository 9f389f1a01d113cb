"""One winner's own part of the award sheet."""

from truebid.formats.export import winners_sheet
from truebid.refusals import NotFound
from truebid.service.clearing import notices, results
from truebid.service.context import Context
from truebid.store.auctions import AuctionRow


def workbook(context: Context, auction: AuctionRow, bidder: int) -> bytes:
    """Return the workbook of the bidder with this number. It holds nothing that its notice does not."""
    bid = notices.bid_of(context, auction, bidder)
    if not (outcome := results.outcome_of_bid(context, auction, bid))["won"]:
        raise NotFound("This bidder won nothing, so it has no part of the award sheet. Its notice says why.")
    return winners_sheet(context.catalog(auction), auction.id, outcome)
