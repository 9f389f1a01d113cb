"""Routes for an auction's mail."""

from fastapi import APIRouter, Response

from truebid.api.callers import ItsRetry, OwnedAuction, TheContext
from truebid.api.responses import answer, problems
from truebid.documents import MailReport
from truebid.service.idempotency import NO_RETRY
from truebid.service.notifications import mail

router = APIRouter(prefix="/v1/auctions/{auction_id}", tags=["Bidders"])


@router.post(
    "/bidders/{bidder_id}/invitation", status_code=202, response_class=Response, responses=problems(403, 404, 409)
)
def mail_invitation(context: TheContext, auction: OwnedAuction, bidder_id: str, retry: ItsRetry = NO_RETRY) -> Response:
    """Mails a new token. If the bidder has swapped its present one or bid with it, the record counts a replacement."""
    mail.invite_again(context, auction, bidder_id, retry)
    return Response(status_code=202)


@router.get("/mail", response_model=MailReport, responses=problems(403, 404))
def read_mail(context: TheContext, auction: OwnedAuction) -> Response:
    """Counts the mails that have not been sent, and says what went wrong."""
    return answer(mail.report(context, auction).to_dict())


@router.post("/mail/retry", status_code=202, response_model=MailReport, responses=problems(403, 404))
def retry_mail(context: TheContext, auction: OwnedAuction) -> Response:
    """Sends every mail that has a failure again. It ends no link that was delivered."""
    return answer(mail.send_again(context, auction).to_dict(), 202)
