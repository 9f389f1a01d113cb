"""Adding, changing and removing the members of an organisation."""

from collections.abc import Iterator
from contextlib import contextmanager

from pydantic import Field
from pydantic.json_schema import SkipJsonSchema

from truebid import documents
from truebid.domain import access
from truebid.domain.access import MemberRole, Permission
from truebid.domain.procedure import MAX_MEMBERS
from truebid.domain.terms import Name, Strict
from truebid.domain.values import clean_email, from_microseconds, quoted
from truebid.refusals import Invalid, LastOwner, NameTaken, NotFound, TooLarge
from truebid.service.accounts import tokens
from truebid.service.accounts.authentication import Auctioneer, unknown_token
from truebid.service.context import Context
from truebid.service.idempotency import Answer, Minter, Retry, first_answer, keep_answer, locks_of
from truebid.store import auctioneers, members
from truebid.store.database import Lock, Scope, Session
from truebid.store.members import MemberRow


class Colleague(Strict):
    name: Name
    role: MemberRole
    email: str | None = Field(None, description="With it, the member can sign in through the identity provider.")


class MemberChanges(Strict):
    """What is left out stays as it is."""

    name: Name | SkipJsonSchema[None] = None
    role: MemberRole | SkipJsonSchema[None] = None
    email: str | None = Field(None, description="Null forgets the address.")


def operator(context: Context, auctioneer_name: str) -> Auctioneer:
    """Return the caller that the command line acts as: an owner of this organisation who is no member."""
    with context.database.session() as db:
        if not (number := auctioneers.number_of(db, auctioneer_name)):
            raise NotFound(f"There is no auctioneer {quoted(auctioneer_name)}. The command truebid token makes one.")
    return Auctioneer(number, b"")


def add(context: Context, caller: Auctioneer, colleague: Colleague, retry: Retry | None = None) -> documents.NewMember:
    key, minter = retry.key("members", colleague.model_dump_json().encode()) if retry else None, Minter(retry)
    with administering(context, caller, *locks_of(key)) as (db, present):
        if answer := first_answer(db, key):
            return _with_token(_find(present, answer.document["id"]), Minter(retry, answer.document["salt"]))
        if len(present) >= MAX_MEMBERS:
            raise TooLarge(f"An organisation can have at most {MAX_MEMBERS:,} members.")
        member = members.add(db, caller.number, colleague.name, colleague.role, _free_email(present, colleague.email))
        members.add_token(db, member, tokens.hash_of(minter.token()))
        keep_answer(db, key, Answer(True, {"id": member.id, "salt": minter.salt}))
    return _with_token(member, minter)


def listed(context: Context, caller: Auctioneer) -> list[documents.Member]:
    """Return the present members, oldest first."""
    with context.database.session() as db:
        return [document_of(member) for member in members.of_auctioneer(db, caller.number)]


def describe(context: Context, caller: Auctioneer, member_id: str) -> documents.Member:
    with context.database.session() as db:
        return document_of(_find(members.of_auctioneer(db, caller.number), member_id))


def change(context: Context, caller: Auctioneer, member_id: str, changes: MemberChanges) -> documents.Member:
    """Change a member's name, role or address. A new address ends the sign-ins that the old one made."""
    if not changes.model_fields_set:
        raise Invalid("Give a name, a role or an email.")
    with administering(context, caller) as (db, present):
        member = _find(present, member_id)
        role, email = changes.role or MemberRole(member.role), member.email
        if role != MemberRole.OWNER:
            _require_another_owner(present, member)
        if "email" in changes.model_fields_set:
            email = _free_email([other for other in present if other != member], changes.email)
        if email != member.email:
            members.end_sign_ins(db, member)
        return document_of(members.change(db, member, name=changes.name or member.name, role=role.value, email=email))


def replace_token(
    context: Context, caller: Auctioneer, member_id: str, retry: Retry | None = None
) -> documents.NewMember:
    """Give a member a new token, and end its earlier tokens and sign-ins."""
    key, minter = retry.key(f"member token {member_id}") if retry else None, Minter(retry)
    with administering(context, caller, *locks_of(key)) as (db, present):
        member = _find(present, member_id)
        if answer := first_answer(db, key):
            return _with_token(member, Minter(retry, answer.document["salt"]))
        tokens.end_all(context, db, member)
        members.add_token(db, member, tokens.hash_of(minter.token()))
        keep_answer(db, key, Answer(True, {"salt": minter.salt}))
    return _with_token(member, minter)


def remove(context: Context, caller: Auctioneer, member_id: str) -> None:
    """Remove a member, which ends its tokens and sign-ins. The history keeps its name."""
    with administering(context, caller) as (db, present):
        member = _find(present, member_id)
        _require_another_owner(present, member)
        tokens.end_all(context, db, member)
        members.change(db, member, removed_at=db.now(), email=None)


@contextmanager
def administering(context: Context, caller: Auctioneer, *locks: Lock) -> Iterator[tuple[Session, list[MemberRow]]]:
    """Open a transaction in which the members cannot change, and give them. The caller must still be an owner."""
    with context.database.session() as db, db.transaction(Lock(Scope.SETUP), *locks):
        present = members.of_auctioneer(db, caller.number)
        if caller.member:
            if not (roles := [member.role for member in present if member.number == caller.member.number]):
                raise unknown_token()
            access.require(Permission.ADMINISTER, MemberRole(roles[0]))
        yield db, present


def document_of(member: MemberRow) -> documents.Member:
    fields = {"id": member.id, "name": member.name, "role": member.role, "email": member.email}
    return documents.Member.model_validate(fields | {"created_at": from_microseconds(member.created_at)})


def _with_token(member: MemberRow, minter: Minter) -> documents.NewMember:
    return documents.NewMember(**dict(document_of(member)), token=minter.token())


def _find(present: list[MemberRow], member_id: str) -> MemberRow:
    for member in present:
        if member.id == member_id:
            return member
    raise NotFound("Your organisation has no such member.")


def _require_another_owner(present: list[MemberRow], member: MemberRow) -> None:
    if [each for each in present if each.role == MemberRole.OWNER] == [member]:
        raise LastOwner(f"{quoted(member.name)} is the only owner. Make another member an owner first.")


def _free_email(others: list[MemberRow], email: str | None) -> str | None:
    """Return the address in lower case, as a sign-in is matched to it."""
    if email is None:
        return None
    email = clean_email(email, "email").lower()
    for other in others:
        if other.email == email:
            raise NameTaken(f"{quoted(other.name)} has this address already.", "email")
    return email
