"""The texts of the mails about applications, answers, announcements and addenda. None names another bidder."""

from truebid.service.notifications.outbox import Message
from truebid.store.auctions import AuctionRow


def admission(auction: AuctionRow) -> Message:
    text = (
        f'Your application to bid in "{auction.title}" has been admitted. '
        "Open this link in the browser in which you applied. Anywhere else, use the private link that you saved."
    )
    return Message("admission", f"You can now bid: {auction.title}", text, f"/applied/{auction.id}")


def rejection(auction: AuctionRow, reason: str) -> Message:
    text = f'Your application to bid in "{auction.title}" was not admitted. The reason given is:\n\n{reason}'
    return Message("rejection", f"Application not admitted: {auction.title}", text)


def answer(auction: AuctionRow, question: str, reply: str) -> Message:
    text = (
        f'A question about "{auction.title}" has been answered. Every bidder gets this mail.\n\n'
        f"Question:\n{question}\n\nAnswer:\n{reply}"
    )
    return Message("answer", f"Question answered: {auction.title}", text, f"/bid/{auction.id}/questions")


def announcement(auction: AuctionRow, announced: str) -> Message:
    text = f'This was announced to every bidder in "{auction.title}":\n\n{announced}'
    return Message("announcement", f"Announcement: {auction.title}", text, f"/bid/{auction.id}/questions")


def addendum(auction: AuctionRow, name: str) -> Message:
    text = (
        f'The document "{name}" has been added to "{auction.title}". Every bidder gets this mail. '
        "If you have bid, your bid stands, so read the addendum and revise your bid if you need to."
    )
    return Message("addendum", f"Addendum: {auction.title}", text)
