"""What surrounds the bidding: applications, questions, announcements and the auction's files."""

from pydantic import Field

from truebid.documents.auctions import Auction
from truebid.documents.base import Absent, Digest, Id, Model, Open, Page, Time
from truebid.domain.procedure import ApplicationStatus


class Application(Model):
    id: Id
    name: str
    email: str | None
    note: str | None
    status: Open[ApplicationStatus]
    applied_at: Time
    decided_at: Time | None
    reason: str | None
    """Why it was rejected."""
    bidder: Id | None
    """The bidder that it became when it was admitted."""


class NewApplication(Application):
    token: str = Field(repr=False)
    """Shown only this once, and never to the auctioneer. It bids once the application is admitted."""


class AdmittedApplication(Application):
    warnings: list[str]
    """Of bidders whose names look like this one, and of tags that no award rule names."""


class Applications(Page[Application]):
    pass


class Asker(Model):
    id: Id
    name: str
    text: str
    """The question as this bidder wrote it."""
    asked_at: Time


class Question(Model):
    id: Id
    text: str
    """As it was published, which may be reworded."""
    answer: str | None
    answered_at: Time | None
    asker: Absent[Asker] = None
    """Only members get this."""


class Questions(Page[Question]):
    pass


class Announcement(Model):
    id: Id
    text: str
    posted_at: Time


class Announcements(Page[Announcement]):
    pass


class Attachment(Model):
    """One of an auction's documents."""

    id: Id
    name: str
    size: int
    """In bytes."""
    sha256: Digest
    added_at: Time
    addendum: bool
    """True if it was added after the opening. The others are among the terms that receipts bind."""


class Attachments(Page[Attachment]):
    pass


class OpenCall(Auction):
    """An auction to which anybody can apply."""

    files: list[Attachment]
    """Its documents and addenda, with the ids by which to download them."""
