"""An event as a short sentence, for the history in the console and in a spreadsheet."""

from truebid.domain.events import EventType
from truebid.domain.strict_json import Document
from truebid.domain.values import counted

_SENTENCES: dict[str, str] = {
    EventType.OPENED: "Opened for bidding",
    EventType.EDITED: "The draft was edited",
    EventType.SEALED: "Bidding ended, and the list of envelopes was fixed",
    EventType.RELEASED: "The keyholder {keyholder} released its key",
    EventType.ENVELOPES_OPENED: "The envelopes were opened",
    EventType.ENVELOPE_VOID: "The envelope of {name} was void",
    EventType.CLOSING: "Bidding was over, and the clearing began",
    EventType.CLEARING_FAILED: "An attempt at clearing failed",
    EventType.CLOSED: "Closed, with its result",
    EventType.CANCELLED: "Cancelled",
    EventType.BIDDER_RENAMED: "{previous_name} renamed to {name}",
    EventType.BIDDER_REMOVED: "{name} removed: {reason}",
    EventType.TOKEN_REPLACED: "{name} was given a new link",
    EventType.TOKEN_SWAPPED: "{name} accepted its link",
    EventType.EMAIL_CHANGED: "The email address of {name} changed",
    EventType.TAGS_CHANGED: "The tags of {name} changed",
    EventType.INVITED: "A link was made for the mail to {name}",
    EventType.APPLIED: "{name} applied to bid",
    EventType.ADMITTED: "The application of {name} was admitted",
    EventType.REJECTED: "The application of {name} was rejected: {reason}",
    EventType.ASKED: "{name} asked a question",
    EventType.ANSWERED: "A question was answered",
    EventType.ANNOUNCED: "An announcement was posted",
    EventType.DOCUMENT_ADDED: "The document {file} was added",
    EventType.DOCUMENT_REMOVED: "The document {file} was removed",
    EventType.ADDENDUM: "The addendum {file} was added",
}
"""Each can name the fields of its event's `data`."""


def in_words(event: Document, bidder: str = "bidder") -> str:
    """Say what happened, as a member's event has it. `bidder` is what the auction calls one, such as "supplier"."""
    data = event["data"]
    match event["type"]:
        case EventType.DEADLINE_CHANGED:
            return f"The deadline was moved to {data['closes_at'][:16].replace('T', ' ')} UTC"
        case EventType.IMPORTED:
            replacing = f", replacing {data['replaced']:,}" if data.get("replaced") else ""
            return f"{counted(data['bids'], 'bid')} imported{replacing}"
        case EventType.BIDDER_ADDED:
            return f"{data.get('name') or counted(data['bidders'], bidder)} added"
        case kind:
            return _SENTENCES.get(kind, str(kind)).format_map(data)
