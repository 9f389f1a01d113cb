"""The route that mails a bidder its invitation again."""

from fastapi import APIRouter, Response

from truebid.api.callers import OwnedAuction, TheContext
from truebid.api.responses import problems
from truebid.service.notifications import mail

router = APIRouter(prefix="/v1/auctions/{auction_id}/bidders", tags=["Bidders"])


@router.post("/{bidder_id}/invitation", status_code=202, response_class=Response, responses=problems(403, 404, 409))
def mail_invitation(context: TheContext, auction: OwnedAuction, bidder_id: str) -> Response:
    """Mails a new token. If the bidder has swapped its present one or bid with it, the record counts a replacement."""
    mail.invite_again(context, auction, bidder_id)
    return Response(status_code=202)
