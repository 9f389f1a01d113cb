"""What Truebid writes to bidders. No letter holds an amount, a bundle or another bidder's name."""

from enum import StrEnum
from typing import NamedTuple

from truebid.domain.lifecycle import Action, allows


class LetterKind(StrEnum):
    INVITATION = "invitation"
    DEADLINE = "deadline"
    REMINDER = "reminder"
    CLOSE = "close"
    CANCELLATION = "cancellation"
    REMOVAL = "removal"


class Letter(NamedTuple):
    subject: str
    text: str


_RETURN = "Open it in the browser in which you accepted your invitation."
_LETTERS = {
    LetterKind.INVITATION: Letter(
        "Invitation to bid: {title}",
        'You are invited to bid in "{title}". {deadline}\n\nAccept the invitation here:\n{link}\n\n'
        "This link is yours alone and can be accepted once, so do not pass it on. Any earlier link no longer works.",
    ),
    LetterKind.DEADLINE: Letter(
        "New deadline: {title}",
        'The deadline of "{title}" has changed. {deadline}\n\nYour page is:\n{link}\n' + _RETURN,
    ),
    LetterKind.REMINDER: Letter(
        "Reminder to bid: {title}",
        'You have no bid in "{title}". {deadline}\n\nTo place one, open your invitation, or if you have accepted it:\n'
        "{link}",
    ),
    LetterKind.CLOSE: Letter(
        "Closed: {title}",
        '"{title}" has closed, and its result is decided.\n\nIf you bid, your outcome and your notice are at:\n{link}\n'
        + _RETURN,
    ),
    LetterKind.CANCELLATION: Letter(
        "Cancelled: {title}", '"{title}" was cancelled. Nobody wins or pays, and all bids stay sealed.'
    ),
    LetterKind.REMOVAL: Letter(
        "Removed from: {title}",
        'The auctioneer has removed you from "{title}". Any bid of yours no longer takes part, and the record will '
        "list its receipt.\n\nThe auctioneer's reason is at:\n{link}\n" + _RETURN,
    ),
}


def letter(kind: LetterKind, title: str, status: str, closes_at: str | None, bidder: str, link: str) -> Letter:
    """The deadline is as an auction's document has it."""
    if not allows(status, Action.PREPARE):
        deadline = "Bidding has ended."
    elif closes_at:
        day, _, time = closes_at.partition("T")
        deadline = f"Bidding ends on {day} at {time[:5]} UTC."
    else:
        deadline = "Bidding ends when the auctioneer closes it."
    subject, text = (part.format(title=title, deadline=deadline, link=link) for part in _LETTERS[kind])
    return Letter(subject, f"Hello {bidder},\n\n{text}\n")
