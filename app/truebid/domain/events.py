"""What can happen in an auction that somebody may want to hear of. No event holds a bundle or a value."""

from enum import StrEnum


class EventType(StrEnum):
    OPENED = "auction.opened"
    EDITED = "auction.edited"
    DEADLINE_CHANGED = "auction.deadline_changed"
    SEALED = "auction.sealed"
    RELEASED = "keyholder.released"
    ENVELOPES_OPENED = "envelopes.opened"
    ENVELOPE_VOID = "envelope.void"
    CLOSING = "auction.closing"
    CLEARING_FAILED = "auction.clearing_failed"
    CLOSED = "auction.closed"
    CANCELLED = "auction.cancelled"
    IMPORTED = "bids.imported"
    BIDDER_ADDED = "bidder.added"
    BIDDER_RENAMED = "bidder.renamed"
    BIDDER_REMOVED = "bidder.removed"
    TOKEN_REPLACED = "bidder.token_replaced"
    TOKEN_SWAPPED = "bidder.token_swapped"
    EMAIL_CHANGED = "bidder.email_changed"
    TAGS_CHANGED = "bidder.tags_changed"
    INVITED = "bidder.invited"
    APPLIED = "application.received"
    ADMITTED = "application.admitted"
    REJECTED = "application.rejected"
    ASKED = "question.asked"
    ANSWERED = "question.answered"
    ANNOUNCED = "announcement.posted"
    DOCUMENT_ADDED = "document.added"
    DOCUMENT_REMOVED = "document.removed"
    ADDENDUM = "addendum.added"


FOR_EVERY_BIDDER = (
    EventType.OPENED,
    EventType.EDITED,
    EventType.DEADLINE_CHANGED,
    EventType.SEALED,
    EventType.RELEASED,
    EventType.CLOSING,
    EventType.CLOSED,
    EventType.CANCELLED,
    EventType.ANSWERED,
    EventType.ANNOUNCED,
    EventType.DOCUMENT_ADDED,
    EventType.DOCUMENT_REMOVED,
    EventType.ADDENDUM,
)
FOR_ITS_BIDDER = (
    EventType.BIDDER_RENAMED,
    EventType.BIDDER_REMOVED,
    EventType.ENVELOPE_VOID,
    EventType.TOKEN_REPLACED,
    EventType.TOKEN_SWAPPED,
    EventType.EMAIL_CHANGED,
    EventType.TAGS_CHANGED,
    EventType.INVITED,
)
"""Each of these is about one bidder. A bidder also sees that it was added; all else is for the auctioneer alone."""

DETAILS_FOR_BIDDERS = (
    "closes_at",
    "keyholder",
    "needed",
    "bids_opened",
    "reason",
    "name",
    "previous_name",
    "question",
    "announcement",
    "document",
    "file",
)
