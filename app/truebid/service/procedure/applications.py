"""Applying to bid in an open call, and admitting or rejecting an application."""

import secrets
from collections.abc import Sequence
from typing import Annotated

from pydantic import Field, WithJsonSchema
from pydantic.json_schema import SkipJsonSchema

from truebid import documents
from truebid.domain.events import EventType
from truebid.domain.lifecycle import Action, Hidden, Status, no_such_auction, require
from truebid.domain.names import warnings_of
from truebid.domain.procedure import MAX_APPLICATIONS, MAX_NOTE_LENGTH, MAX_WAITING_APPLICATIONS, ApplicationStatus
from truebid.domain.terms import Name, Strict, Text
from truebid.domain.terms.fields import checked_by
from truebid.domain.values import clean_email, clean_text, from_microseconds, quoted
from truebid.refusals import AlreadyDecided, Invalid, NameTaken, NotFound, RateLimited
from truebid.service.accounts.authentication import ID, unknown_token
from truebid.service.accounts.tokens import hash_of
from truebid.service.auctions.transitions import locked
from truebid.service.bidding import tags as tagging
from truebid.service.bidding.registration import like_registered
from truebid.service.context import Context
from truebid.service.idempotency import Answer, Minter, Retry, first_answer, keep_answer, locks_of
from truebid.service.imports.staging import staging
from truebid.service.notifications import events, outbox
from truebid.service.notifications.outbox import Message
from truebid.service.paging import Page, offset_of
from truebid.service.procedure import mails
from truebid.service.procedure.open_call import no_open_call
from truebid.store import applications, auctions, bidders
from truebid.store.applications import ApplicationRow
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session

MOST_AT_ONCE = 100

_HOUR = 3600


def _clean_reason(reason: object) -> str:
    if not isinstance(reason, str) or not reason.strip():
        raise Invalid("Give the reason, which the applicant is told.")
    if len(reason) > MAX_NOTE_LENGTH:
        raise Invalid(f"A reason can have at most {MAX_NOTE_LENGTH:,} characters.")
    return clean_text(reason)


Reason = Annotated[
    str, checked_by(_clean_reason), WithJsonSchema({"type": "string", "minLength": 1, "maxLength": MAX_NOTE_LENGTH})
]


class Applicant(Strict):
    name: Name = Field(description="The name under which you would bid.")
    email: str | None = Field(None, description="Where to tell you the decision. Nothing is sent before that.")
    note: Text | None = Field(None, description=f"For the auctioneer, of up to {MAX_NOTE_LENGTH:,} characters.")


class Admission(Strict):
    name: Name | SkipJsonSchema[None] = Field(None, description="The bidder's, in place of the applicant's own.")
    tags: list[Name] = Field([], description="For the award rules.")


class Rejection(Strict):
    reason: Reason = Field(description="The applicant is told.")


class Dismissal(Rejection):
    ids: list[str] = Field(min_length=1, max_length=MOST_AT_ONCE)


def apply(
    context: Context, auction: AuctionRow, applicant: Applicant, key_text: str | None = None
) -> documents.NewApplication:
    """Store an application. The answer is the same whoever else has applied, even under the same name or key."""
    email = None if applicant.email is None else clean_email(applicant.email, "email")
    if applicant.note and len(applicant.note) > MAX_NOTE_LENGTH:
        raise Invalid(f"A note can have at most {MAX_NOTE_LENGTH:,} characters.", "note")
    retry = Retry(applicant.model_dump_json(), key_text) if key_text else None
    key, minter = retry.key(f"apply {auction.id}") if retry else None, Minter(retry)
    with locked(context, auction, *locks_of(key)) as (db, auction):
        if answer := first_answer(db, key):
            return _with_token(_find(db, auction, answer.document["id"]), Minter(retry, answer.document["salt"]))
        if auction.status != Status.OPEN:
            raise no_open_call()
        ids = auction.number, _next_number(db, auction), secrets.token_hex(12)
        row = ApplicationRow(*ids, applicant.name, email, applicant.note, hash_of(minter.token()), auction.now)
        applications.add(db, row)
        keep_answer(db, key, Answer(True, {"id": row.id, "salt": minter.salt}), auction)
        events.record(db, auction, EventType.APPLIED, application=row.id, name=row.name)
    return _with_token(row, minter)


def _next_number(db: Session, auction: AuctionRow) -> int:
    counts = applications.count_by_status(db, auction)
    total = sum(counts.values())
    if counts.get(ApplicationStatus.PENDING, 0) >= MAX_WAITING_APPLICATIONS or total >= MAX_APPLICATIONS:
        refusal = RateLimited("This auction can take no more applications for now. Contact the auctioneer.")
        refusal.retry_after = _HOUR
        raise refusal
    return total + 1


def own(context: Context, auction_id: str | None, token: str) -> tuple[AuctionRow, documents.Application]:
    """Return the application that was answered with this token, and its auction, which must have the id if given."""
    with context.database.session() as db:
        if not (row := applications.by_token(db, [hash_of(token)]).get(hash_of(token))):
            raise unknown_token()
        auction = auctions.load(db, row.auction)
    if auction.state in tuple(Hidden) or auction_id not in (None, auction.id):
        raise no_such_auction()
    return auction, _document(row)


def page(
    context: Context, auction: AuctionRow, status: ApplicationStatus | None, cursor: str | None, limit: int
) -> Page[documents.Application]:
    """Return a page of applications, oldest first. A decision moves no cursor."""
    with context.database.session() as db:
        rows = applications.after(db, auction, status, offset_of(cursor), limit + 1)
    return Page([_document(row) for row in rows[:limit]], str(rows[limit - 1].number) if rows[limit:] else None)


def count_by_status(context: Context, auction: AuctionRow) -> dict[str, int]:
    with context.database.session() as db:
        return applications.count_by_status(db, auction)


def describe(context: Context, auction: AuctionRow, application_id: str) -> documents.Application:
    with context.database.session() as db:
        return _document(_find(db, auction, application_id))


def admit(
    context: Context, auction: AuctionRow, application_id: str, admission: Admission
) -> documents.AdmittedApplication:
    """Make the applicant a bidder, with the token that it already has. A rejected one can still be admitted.

    It keeps its random id too, since an invited bidder's kind of id would tell it how many came before it.
    """
    catalog = context.catalog(auction)
    tags = tagging.checked(catalog, admission.tags)
    with staging(context, auction) as stage:
        db, row = stage.db, _find(stage.db, stage.auction, application_id)
        if row.status == ApplicationStatus.ADMITTED:
            db.confirm()
            return documents.AdmittedApplication(**dict(_document(row)), warnings=[])
        require(stage.auction.status, Action.PREPARE)
        name, number = admission.name or row.name, stage.auction.first + stage.auction.bidders
        if bidders.numbers_by_name(db, stage.auction, [name]):
            raise NameTaken(f"{quoted(name)} is already a bidder. Reject this one, or give it another name.", "name")
        warnings = warnings_of(like_registered(stage, [name])) + tagging.warnings_of(catalog, tags)
        stored_tags = bidders.stored_tags(tags)
        stage.write_bidders(
            [name], id=[row.id], token_hash=[row.token_hash], swapped=[True], email=[row.email], tags=[stored_tags]
        )
        with stage.commit() as auction:
            row = row._replace(status=ApplicationStatus.ADMITTED.value, decided_at=auction.now, reason=None)
            applications.decide(db, row := row._replace(bidder=number))
            events.record(db, auction, EventType.ADMITTED, application=row.id, name=row.name)
            _mail(db, auction, row, mails.admission(auction))
    return documents.AdmittedApplication(**dict(_document(row)), warnings=warnings)


def reject(context: Context, auction: AuctionRow, application_id: str, rejection: Rejection) -> documents.Application:
    """Reject an application, and mail the reason. Rejecting it again changes nothing."""
    with locked(context, auction) as (db, auction):
        row = _find(db, auction, application_id)
        if row.status != ApplicationStatus.REJECTED:
            row = _reject(db, auction, row, rejection.reason)
            _mail(db, auction, row, mails.rejection(auction, rejection.reason))
        db.confirm()
    return _document(row)


def dismiss(context: Context, auction: AuctionRow, dismissal: Dismissal) -> list[documents.Application]:
    """Reject all of these applications or none, with no mail, since junk may give a stranger's address."""
    with locked(context, auction) as (db, auction):
        rows = _find_all(db, auction, dismissal.ids)
        done = [_reject(db, auction, row, dismissal.reason) if not row.reason else row for row in rows]
        db.confirm()
    return [_document(row) for row in done]


def _reject(db: Session, auction: AuctionRow, row: ApplicationRow, reason: str) -> ApplicationRow:
    if auction.status in tuple(Hidden):
        raise no_such_auction()
    if row.status == ApplicationStatus.ADMITTED:
        raise AlreadyDecided(f"{quoted(row.name)} was admitted. Remove it from the bidders instead.")
    row = row._replace(status=ApplicationStatus.REJECTED.value, decided_at=auction.now, reason=reason)
    applications.decide(db, row)
    events.record(db, auction, EventType.REJECTED, application=row.id, name=row.name, reason=reason)
    return row


def _mail(db: Session, auction: AuctionRow, row: ApplicationRow, message: Message) -> None:
    if row.email:
        outbox.to_address(db, auction, row.email, row.name, message)


def _find(db: Session, auction: AuctionRow, application_id: str) -> ApplicationRow:
    return _find_all(db, auction, [application_id])[0]


def _find_all(db: Session, auction: AuctionRow, ids: Sequence[str]) -> list[ApplicationRow]:
    found = applications.by_ids(db, auction, list(filter(ID.fullmatch, ids)))
    if found.keys() != set(ids):
        raise NotFound("This auction has no such application.")
    return sorted(found.values())


def _document(row: ApplicationRow) -> documents.Application:
    given = {"id": row.id, "name": row.name, "email": row.email, "note": row.note, "status": row.status}
    decided_at = from_microseconds(row.decided_at) if row.decided_at else None
    decision = {"decided_at": decided_at, "reason": row.reason, "bidder": row.id if row.bidder else None}
    return documents.Application.model_validate(given | {"applied_at": from_microseconds(row.applied_at)} | decision)


def _with_token(row: ApplicationRow, minter: Minter) -> documents.NewApplication:
    return documents.NewApplication(**dict(_document(row)), token=minter.token())
