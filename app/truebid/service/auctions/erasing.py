"""Erasing an auction, with all its names and bids. It is hidden at once, and then deleted little by little."""

from truebid.domain.lifecycle import Action, Hidden
from truebid.service.auctions.transitions import advance, locked
from truebid.service.context import Context
from truebid.store import auctions, erasing
from truebid.store.auctions import AuctionRow
from truebid.store.database import Lock, Scope

_PATIENCE = 5


def erase(context: Context, auction: AuctionRow) -> None:
    """If this is cut short, or an import still holds the auction, a worker finishes it."""
    with locked(context, auction) as (db, auction):
        auction = advance(db, auction, Action.ERASE, title="")
    _finish(context, auction, _PATIENCE)


def finish_erasures(context: Context) -> None:
    with context.database.session() as db:
        unfinished = auctions.being_erased(db)
    for auction in unfinished:
        _finish(context, auction, 0)


def _finish(context: Context, auction: AuctionRow, seconds: float) -> None:
    """A cancelled clearing, like an import, may go on writing for a moment."""
    claim, number = context.database.claim, auction.number
    with claim(Lock(Scope.CLEARING, number), seconds) as quiet, claim(Lock(Scope.STAGING, number), seconds) as db:
        if quiet and db and auctions.load(db, number).state == Hidden.ERASING:
            erasing.delete_rows(db, auction)
            with db.transaction(auction.lock):
                counts = dict.fromkeys(("bidders", "standing", "offers", "staged_from", "staged_to", "terms_size"), 0)
                advance(db, auctions.load(db, auction.number), Action.FORGET, **counts)
