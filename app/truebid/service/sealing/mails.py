"""The mails of an auction with keyholders. None holds anything of a bid."""

from truebid.domain.events import EventType
from truebid.service.notifications import outbox
from truebid.service.notifications.outbox import Message
from truebid.store import sealing
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session


def enqueue(db: Session, auction: AuctionRow, event: EventType, about: range) -> bool:
    """Queue the mail that an event calls for. Return whether it takes the place of the event's ordinary mail."""
    title = auction.title
    if event is EventType.SEALED:
        text = (
            f'Bidding in "{title}" has ended, and its bids wait for the keyholders. It is your turn.\n\n'
            "Open the page below and choose your file of keys, or give the file and this link to "
            "`truebid keyholder release`. Before you release, ask the other keyholders whether they see the same list."
        )
        _to_keyholders(db, auction, Message("release", f"Your turn to release: {title}", text, page_of(auction)))
    elif event is EventType.ENVELOPE_VOID:
        text = f'Your envelope in "{title}" was void, so your bid takes no part. Your page gives the reason.'
        outbox.to_bidder(db, auction, about[0], Message("void", f"Void envelope: {title}", text))
    elif event is EventType.CANCELLED and auction.opened is not None:
        text = (
            f'"{title}" was cancelled, because the search for the best allocation gave up. Nobody wins or pays.\n\n'
            "The envelopes had already been opened, so whoever runs the server could read the bids."
        )
        outbox.to_all_bidders(db, auction, Message("cancellation", f"Cancelled: {title}", text))
        return True
    elif event is EventType.CANCELLED:
        text = (
            f'"{title}" was cancelled. Do not release your key: delete your file of keys, so that its bids stay sealed.'
        )
        _to_keyholders(db, auction, Message("cancellation", f"Cancelled: {title}", text))
    return False


def page_of(auction: AuctionRow) -> str:
    """Return the path of the keyholders' page for this auction."""
    return f"/keyholder?auction={auction.id}"


def _to_keyholders(db: Session, auction: AuctionRow, message: Message) -> None:
    for each in sealing.keyholders_of(db, auction):
        if each.email:
            outbox.to_address(db, auction, each.email, each.name, message)
