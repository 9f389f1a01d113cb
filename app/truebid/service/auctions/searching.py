"""Finding auctions by their titles."""

from truebid.domain.lifecycle import Status
from truebid.service.accounts.authentication import Auctioneer
from truebid.service.auctions.auctions import newest_first
from truebid.service.context import Context
from truebid.service.paging import Page
from truebid.store.auctions import AuctionRow

_READ_AT_ONCE = 500


def matching(
    context: Context, auctioneer: Auctioneer, search: str, status: Status | None, cursor: str | None, limit: int
) -> Page[AuctionRow]:
    """Return a page of the auctions whose titles hold every word of the search, newest first.

    They are matched here, since the databases fold case only in ASCII or by their locale.
    """
    if not (words := search.casefold().split()):
        return newest_first(context, auctioneer, status, cursor, limit)
    found: list[AuctionRow] = []
    while len(found) <= limit:
        page = newest_first(context, auctioneer, status, cursor, _READ_AT_ONCE)
        found += [auction for auction in page.items if all(_has(auction, word) for word in words)]
        if not (cursor := page.next):
            break
    return Page(found[:limit], found[limit - 1].id if len(found) > limit else None)


def _has(auction: AuctionRow, word: str) -> bool:
    """Whether the word is in the title, or is at least the first eight characters of the id, as the list shows."""
    return word in auction.title.casefold() or (len(word) >= 8 and auction.id.startswith(word))
