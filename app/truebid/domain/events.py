"""What can happen in an auction that somebody may want to hear of. No event holds a bundle or a value."""

from enum import StrEnum


class EventType(StrEnum):
    OPENED = "auction.opened"
    EDITED = "auction.edited"
    DEADLINE_CHANGED = "auction.deadline_changed"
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
