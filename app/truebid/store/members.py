"""Queries on an organisation's members and their tokens. An organisation is a row of `auctioneers`."""

import secrets
from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    ForeignKey,
    Index,
    Integer,
    Table,
    Text,
    bindparam,
    delete,
    func,
    insert,
    or_,
    select,
    update,
)

from truebid.domain.access import MemberRole
from truebid.store.database import Session
from truebid.store.queries import Among, Clock, Prepared
from truebid.store.schema import auctioneer_tokens as tokens
from truebid.store.schema import auctioneers, metadata

# A member who is removed keeps its row, so that the history can still name it.
members = Table(
    "members",
    metadata,
    Column("number", Integer, primary_key=True),
    Column("id", Text, nullable=False),
    Column("auctioneer", ForeignKey("auctioneers.number"), nullable=False),
    Column("name", Text, nullable=False),
    Column("role", Text, nullable=False),
    Column("email", Text),
    Column("founder", Boolean, nullable=False),
    Column("created_at", BigInteger, nullable=False),
    Column("removed_at", BigInteger),
    Index("members_by_auctioneer", "auctioneer"),
    Index("members_by_email", "email"),
)

BARRED = 0
"""The `expires_at` of a token from the settings that was ended. Its row stays, so that it never works again."""


class MemberRow(NamedTuple):
    number: int
    id: str
    auctioneer: int
    name: str
    role: str
    email: str | None
    founder: bool
    """Whether Truebid made it, for the token that comes from the settings or the command line."""
    created_at: int
    removed_at: int | None


_PRESENT = select(members).where(members.c.removed_at.is_(None)).order_by(members.c.number)
_BY_TOKEN = Prepared(
    select(tokens.c.token_hash, members)
    .join_from(tokens, members, tokens.c.member == members.c.number)
    .where(Among(tokens.c.token_hash), or_(tokens.c.expires_at.is_(None), tokens.c.expires_at > Clock()))
)
_FOUNDER_UNLESS_BARRED = Prepared(
    _PRESENT.join(auctioneers).where(
        auctioneers.c.name == bindparam("name"),
        members.c.founder,
        ~select(tokens).where(tokens.c.token_hash == bindparam("token_hash")).exists(),
    )
)


def add(
    db: Session, auctioneer: int, name: str, role: MemberRole, email: str | None, founder: bool = False
) -> MemberRow:
    row = {"auctioneer": auctioneer, "name": name, "role": role.value, "email": email, "founder": founder}
    number = db.value(
        insert(members).values(id=secrets.token_hex(12), created_at=Clock(), **row).returning(members.c.number)
    )
    return load(db, [number])[number]


def load(db: Session, numbers: Collection[int]) -> dict[int, MemberRow]:
    """Return the members with these numbers, including those who were removed."""
    rows = map(MemberRow._make, db.rows(select(members).where(members.c.number.in_(numbers))))
    return {row.number: row for row in rows}


def of_auctioneer(db: Session, auctioneer: int) -> list[MemberRow]:
    """The present members, oldest first."""
    return [MemberRow(*row) for row in db.rows(_PRESENT.where(members.c.auctioneer == auctioneer))]


def with_email(db: Session, email: str) -> list[MemberRow]:
    """The present members of any organisation who have this address."""
    return [MemberRow(*row) for row in db.rows(_PRESENT.where(members.c.email == email))]


def count_ever(db: Session, auctioneer: int) -> int:
    return int(db.value(select(func.count()).where(members.c.auctioneer == auctioneer)))


def change(db: Session, member: MemberRow, **fields: object) -> MemberRow:
    db.run(update(members).where(members.c.number == member.number).values(**fields))
    return load(db, [member.number])[member.number]


def add_token(db: Session, member: MemberRow, token_hash: bytes, expires_at: int | None = None) -> None:
    """Store a member's token. One that expires is a sign-in through the provider."""
    row = {"token_hash": token_hash, "auctioneer": member.auctioneer, "member": member.number, "expires_at": expires_at}
    db.run(insert(tokens).values(row))


def by_token(db: Session, token_hashes: Collection[bytes]) -> dict[bytes, MemberRow]:
    return {token_hash: MemberRow(*row) for token_hash, *row in db.execute(_BY_TOKEN, token_hashes).fetchall()}


def founder_unless_barred(db: Session, auctioneer_name: str, token_hash: bytes) -> MemberRow | None:
    """The member for whom a token from the settings stands."""
    rows = db.execute(_FOUNDER_UNLESS_BARRED, name=auctioneer_name, token_hash=token_hash).fetchall()
    return MemberRow(*rows[0]) if rows else None


def is_stored(db: Session, token_hash: bytes) -> bool:
    return db.value(select(tokens.c.auctioneer).where(tokens.c.token_hash == token_hash)) is not None


def end_tokens(db: Session, member: MemberRow) -> None:
    """End the member's tokens and sign-ins."""
    db.run(delete(tokens).where(tokens.c.member == member.number, tokens.c.expires_at.is_distinct_from(BARRED)))


def end_sign_ins(db: Session, member: MemberRow) -> None:
    db.run(delete(tokens).where(tokens.c.member == member.number, tokens.c.expires_at > BARRED))


def end_sign_in(db: Session, token_hash: bytes) -> None:
    """End one sign-in. A token that is no sign-in stays."""
    db.run(delete(tokens).where(tokens.c.token_hash == token_hash, tokens.c.expires_at > BARRED))


def forget_expired_sign_ins(db: Session) -> None:
    db.run(delete(tokens).where(tokens.c.expires_at > BARRED, tokens.c.expires_at < Clock()))
