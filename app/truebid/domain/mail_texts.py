"""The texts of the standard mails to bidders. None holds an amount, a bundle or another bidder's name."""

from datetime import datetime
from enum import StrEnum
from typing import NamedTuple
from zoneinfo import ZoneInfo

from truebid.domain.lifecycle import Action, allows
from truebid.domain.rules import promise
from truebid.domain.strict_json import Document


class MailKind(StrEnum):
    INVITATION = "invitation"
    DEADLINE = "deadline"
    REMINDER = "reminder"
    CLOSE = "close"
    CANCELLATION = "cancellation"
    REMOVAL = "removal"


class FailureCause(StrEnum):
    """What a mail's failure was due to, which says who can mend it."""

    SETUP = "setup"
    """Truebid's settings, or how the mail server treats Truebid. That is for the operator."""
    ADDRESS = "address"
    CONTENT = "content"
    """The server read the mail and refused it."""
    TEMPORARY = "temporary"


class MailText(NamedTuple):
    subject: str
    text: str


_SAME_BROWSER = "Open it in the browser in which you accepted your invitation."
_TEXTS = {
    MailKind.INVITATION: MailText(
        "Invitation to bid: {title}",
        '{invites} to {bid} in "{title}". {deadline}\n\nTo see {goods} and place your bid, open this link:\n{link}\n\n'
        "{how_it_works}The link is yours alone and can be accepted once, so do not pass it on.",
    ),
    MailKind.DEADLINE: MailText(
        "New deadline: {title}",
        'The deadline of "{title}" has changed. {deadline}\n\nYour page is:\n{link}\n' + _SAME_BROWSER,
    ),
    MailKind.REMINDER: MailText(
        "Reminder to bid: {title}",
        'You have no bid in "{title}" yet. {deadline}\n\n'
        "To place one, open the link in your invitation. If you have accepted that already, your page is:\n{link}",
    ),
    MailKind.CLOSE: MailText(
        "Closed: {title}",
        '"{title}" has closed, and the result is ready.\n\nIf you bid, see here whether you won:\n{link}\n'
        + _SAME_BROWSER,
    ),
    MailKind.CANCELLATION: MailText(
        "Cancelled: {title}", '"{title}" was cancelled. Nobody wins or pays, and all bids stay sealed.'
    ),
    MailKind.REMOVAL: MailText(
        "Removed from: {title}",
        '{organiser} has removed you from "{title}". If you had placed a bid, it no longer counts.\n\n'
        "The reason is on your page:\n{link}\n" + _SAME_BROWSER,
    ),
}


def mail_text(
    kind: MailKind,
    title: str,
    status: str,
    closes_at: str | None,
    bidder: str,
    link: str,
    terms: Document | None = None,
) -> MailText:
    """Write a standard mail. `closes_at` and `terms` are as the auction's document has them."""
    terms = terms or {}
    seller, tender = terms.get("seller"), terms.get("direction") == "buy"
    words = {
        "title": title,
        "link": link,
        "organiser": seller or "The auctioneer",
        "invites": f"{seller} invites you" if seller else "You are invited",
        "bid": "offer your prices" if tender else "bid",
        "goods": "what is wanted" if tender else "what is for sale",
        "deadline": _deadline(status, closes_at, terms.get("time_zone")),
        "how_it_works": f"{promise(terms).for_bidder}\n\n" if "rule" in terms else "",
    }
    subject, text = (part.format(**words) for part in _TEXTS[kind])
    return MailText(subject, signed(bidder, text, terms))


def signed(recipient: str, text: str, terms: Document) -> str:
    """Put a greeting before the text, and the seller and its contact after it."""
    signature = [terms.get("seller"), f"Contact: {terms['contact']}" if terms.get("contact") else None]
    paragraphs = [f"Hello {recipient},", text, "\n".join(filter(None, signature))]
    return "\n\n".join(filter(None, paragraphs)) + "\n"


def time_in_words(time: str, time_zone: str | None) -> str:
    """Write a document's time as "1 May 2091 at 12:00 in Europe/Oslo (10:00 UTC)"."""
    utc = datetime.fromisoformat(time)
    try:
        local = utc.astimezone(ZoneInfo(time_zone)) if time_zone and time_zone != "UTC" else None
    except OverflowError:  # the last hours of the year 9999
        local = None
    if not local:
        return f"{_day(utc)} at {utc:%H:%M} UTC"
    other_day = "" if local.date() == utc.date() else f"{_day(utc)} at "
    return f"{_day(local)} at {local:%H:%M} in {time_zone} ({other_day}{utc:%H:%M} UTC)"


def _day(time: datetime) -> str:
    return f"{time.day} {time:%B %Y}"


def _deadline(status: str, closes_at: str | None, time_zone: str | None) -> str:
    if not allows(status, Action.PREPARE):
        return "Bidding has ended."
    if closes_at:
        return f"Bidding ends on {time_in_words(closes_at, time_zone)}."
    return "No deadline is set, so bidding can be closed at any time."
