"""What an auctioneer can do about an auction's mail: see what is unsent, send that again, and invite a bidder anew."""

from truebid.documents.mail import MailFailure, MailReport
from truebid.domain.lifecycle import Status
from truebid.domain.mail_texts import MailKind
from truebid.refusals import AuctionClosed, Invalid, NotOpen
from truebid.service.auctions.transitions import locked
from truebid.service.bidding.bidders import find, give_new_token
from truebid.service.context import Context
from truebid.service.idempotency import Answer, Retry, first_answer, keep_answer, locks_of
from truebid.service.notifications import mail_sender, mailings
from truebid.store import mail
from truebid.store.auctions import AuctionRow
from truebid.store.bidders import BidderRow
from truebid.store.database import Session

_STALE_AFTER = 3 * 86_400 * 10**6


def invite_again(context: Context, auction: AuctionRow, bidder_id: str, retry: Retry | None = None) -> None:
    """Mail a bidder a new token, which ends its present one. If that was in use, the record counts a replacement."""
    if not context.settings.sends_mail:
        raise Invalid("This server sends no mail. Replace the bidder's token instead, and pass that on yourself.")
    key = retry.key(f"invitation {auction.id} {bidder_id}") if retry else None
    with locked(context, auction, *locks_of(key)) as (db, auction):
        if first_answer(db, key):
            return
        if mail_sender.is_in_use(db, auction, bidder := _invitable(db, auction, bidder_id)):
            give_new_token(db, auction, bidder)
        mailings.queue_mails(db, auction, MailKind.INVITATION.value, [find(db, auction, bidder_id)])
        keep_answer(db, key, Answer(True, {}), auction)


def report(context: Context, auction: AuctionRow) -> MailReport:
    """Count the auction's mails that have not been sent, by what went wrong."""
    with context.database.session() as db:
        return _report(db, auction)


def send_again(context: Context, auction: AuctionRow) -> MailReport:
    """Try every mail that has a failure again now. The links in any copies that did arrive stay valid."""
    if not context.settings.sends_mail:
        raise Invalid("This server sends no mail.")
    with locked(context, auction) as (db, auction):
        mail.requeue_failed(db, auction)
        return _report(db, auction)


def forget_stale_mailings(context: Context) -> None:
    """Delete the mailings that no worker took up. Events leave them whether or not a mail server is set."""
    with context.database.session() as db:
        mail.forget_mailings(db, _STALE_AFTER)


def _invitable(db: Session, auction: AuctionRow, bidder_id: str) -> BidderRow:
    row = find(db, auction, bidder_id)
    if auction.status == Status.DRAFT:
        raise NotOpen("This auction is a draft. Its invitations are sent when it opens.")
    if auction.status == Status.CANCELLED:
        raise AuctionClosed("This auction was cancelled, so nobody can be invited to it.")
    if not row.email:
        raise Invalid("This bidder has no email address. Give it one first.")
    return row


def _report(db: Session, auction: AuctionRow) -> MailReport:
    counts = sorted(mail.count_unsent(db, auction), key=lambda count: (-count.mails, count.failure or ""))
    return MailReport(
        waiting=sum(count.mails for count in counts if count.waiting),
        failed=sum(count.mails for count in counts if not count.waiting),
        failures=[
            MailFailure(failure=count.failure, cause=count.cause, mails=count.mails, retrying=bool(count.waiting))
            for count in counts
            if count.failure
        ],
    )
