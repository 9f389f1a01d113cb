"""Making links for many bidders at once who have none, as those from an imported sheet do not."""

from collections.abc import Sequence
from itertools import islice

from truebid.domain.strict_json import Document
from truebid.refusals import NotFound
from truebid.service.bidding.bidders import find, replace_token
from truebid.service.context import Context
from truebid.service.idempotency import Retry, first_answer
from truebid.store import bidders
from truebid.store.auctions import AuctionRow
from truebid.store.bidders import BidderRow

MOST_AT_ONCE = 500


def lacking(context: Context, auction: AuctionRow) -> list[BidderRow]:
    """Return the first bidders who have no link, and to whom none will be mailed."""
    with context.database.session() as db:
        return list(islice((row for row in bidders.everybody(db, auction) if _lacks(context, row)), MOST_AT_ONCE))


def make(context: Context, auction: AuctionRow, bidder_ids: Sequence[str], retry: Retry | None) -> list[Document]:
    """Give a token to each of these bidders that still has none. The same request again returns the same tokens."""
    made = []
    for bidder_id in bidder_ids[:MOST_AT_ONCE]:
        try:
            with context.database.session() as db:
                wanted = _lacks(context, find(db, auction, bidder_id))
                repeated = retry and first_answer(db, retry.key(f"token {auction.id} {bidder_id}"))
            if wanted or repeated:
                made.append(replace_token(context, auction, bidder_id, retry))
        except NotFound:  # it was removed meanwhile
            continue
    return made


def _lacks(context: Context, row: BidderRow) -> bool:
    return row.token_hash is None and not row.removal and not (row.email and context.settings.sends_mail)
