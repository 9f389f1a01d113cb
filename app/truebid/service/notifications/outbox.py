"""Queues a mail with a text of the caller's own. Call these in a transaction, under the auction's lock."""

from typing import NamedTuple

from truebid.store import mail
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session
from truebid.store.mail import NO_BIDDER, MessageRow


class Message(NamedTuple):
    """A mail without its greeting, link and signature, which are added. It is stored, so it must hold no secret."""

    kind: str
    """A word for what it is about, which the list of bidders shows."""
    subject: str
    text: str
    path: str | None = None
    """The page to link to. A mail to a bidder links to the bidder's own page by default."""


def to_bidder(db: Session, auction: AuctionRow, bidder: int, message: Message) -> None:
    """Mail the bidder with this number, if it has an address and has been invited."""
    _queue(db, auction, range(bidder, bidder + 1), message)


def to_all_bidders(db: Session, auction: AuctionRow, message: Message) -> None:
    """Mail every present bidder who has an address and has been invited. This costs the same for any number."""
    if auction.bidders:
        _queue(db, auction, range(auction.first, auction.first + auction.bidders), message)


def to_address(db: Session, auction: AuctionRow, address: str, name: str, message: Message) -> None:
    """Mail somebody who is not a bidder."""
    _queue(db, auction, range(NO_BIDDER, NO_BIDDER + 1), message, address, name)


def _queue(
    db: Session,
    auction: AuctionRow,
    bidders: range,
    message: Message,
    address: str | None = None,
    name: str | None = None,
) -> None:
    number = mail.add_message(
        db, MessageRow(auction.number, message.subject, message.text, message.path, address, name)
    )
    mail.add_mailing(db, auction, message.kind, bidders, auction.clock, number)
