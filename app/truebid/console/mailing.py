"""The pages for mail: what has failed, sending again, and the text for an auctioneer who invites by itself."""

from fastapi import Request, Response

from truebid.console.pages import auction_page, go_to, page_router
from truebid.console.sessions import Fields, Owned, retry_of
from truebid.domain.mail_texts import MailKind, MailText, mail_text
from truebid.domain.strict_json import Document
from truebid.service.bidding import bidders
from truebid.service.notifications import mail
from truebid.web.services import context_of

router = page_router()


def prepared_invitation(auction: Document, name: str, link: str) -> MailText:
    """Write the invitation that Truebid would have mailed."""
    title, status, closes_at = auction["title"], auction["status"], auction["closes_at"]
    return mail_text(MailKind.INVITATION, title, status, closes_at, name, link, auction)


@router.get("/auctions/{auction_id}/bidders/{bidder_id}/invitation")
def confirmation_page(request: Request, auction: Owned, bidder_id: str) -> Response:
    who = bidders.describe(context_of(request), auction, bidder_id)
    return auction_page(request, auction, "mail_invitation.html", who=who)


@router.post("/auctions/{auction_id}/bidders/{bidder_id}/invitation")
def mail_invitation(request: Request, auction: Owned, bidder_id: str, fields: Fields) -> Response:
    mail.invite_again(context_of(request), auction, bidder_id, retry_of(request, fields))
    return go_to(f"/auctions/{auction.id}#bidders")


@router.post("/auctions/{auction_id}/mail/retry")
def send_again(request: Request, auction: Owned, _: Fields) -> Response:
    mail.send_again(context_of(request), auction)
    return go_to(f"/auctions/{auction.id}#bidders")
