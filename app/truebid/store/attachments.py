"""Queries on an auction's documents. The code calls them attachments, since it calls any JSON object a document.

A file is stored in chunks, a megabyte to a transaction, so that no bid waits for it. Its row comes last and shows it.
"""

from collections.abc import Iterable
from typing import NamedTuple

from sqlalchemy import BigInteger, Boolean, Column, Integer, LargeBinary, Table, Text, delete, select

from truebid.store.auctions import AuctionRow
from truebid.store.database import Session
from truebid.store.schema import metadata

_CHUNK_BYTES, _CHUNKS_AT_ONCE = 2**14, 64
PIECE_BYTES = _CHUNK_BYTES * _CHUNKS_AT_ONCE
"""How much of a file is written or read at a time."""

attachments = Table(
    "attachments",
    metadata,
    Column("auction", Integer, primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("id", Text, nullable=False),
    Column("name", Text, nullable=False),
    Column("size", Integer, nullable=False),
    Column("sha256", Text, nullable=False),
    Column("added_at", BigInteger, nullable=False),
    Column("addendum", Boolean, nullable=False),
)

chunks = Table(
    "attachment_chunks",
    metadata,
    Column("auction", Integer, primary_key=True),
    Column("attachment", Text, primary_key=True),
    Column("place", Integer, primary_key=True),
    Column("data", LargeBinary, nullable=False),
)


class AttachmentRow(NamedTuple):
    auction: int
    number: int
    id: str
    name: str
    size: int
    sha256: str
    added_at: int
    addendum: bool
    """Whether it was added after the opening, and so is not among the terms."""


def of_auction(db: Session, auction: AuctionRow) -> list[AttachmentRow]:
    query = select(attachments).where(attachments.c.auction == auction.number).order_by(attachments.c.number)
    return [AttachmentRow(*row) for row in db.rows(query)]


def add(db: Session, row: AttachmentRow) -> None:
    db.insert(attachments, [row])


def remove(db: Session, row: AttachmentRow) -> None:
    """Hide the file. `sweep_chunks` deletes its content."""
    db.run(delete(attachments).where(attachments.c.auction == row.auction, attachments.c.number == row.number))


def write_content(db: Session, row: AttachmentRow, pieces: Iterable[bytes]) -> None:
    """Store a file from pieces of `PIECE_BYTES`, of which the last may be short. Hold the auction's staging claim."""
    for number, piece in enumerate(pieces):
        starts = enumerate(range(0, len(piece), _CHUNK_BYTES), number * _CHUNKS_AT_ONCE)
        with db.transaction():
            db.insert(chunks, [(row.auction, row.id, place, piece[at : at + _CHUNK_BYTES]) for place, at in starts])


def read_piece(db: Session, row: AttachmentRow, start: int) -> bytes:
    """Return the piece that begins at this byte, or less if the file was deleted meanwhile."""
    first = start // _CHUNK_BYTES
    own = select(chunks.c.data).where(chunks.c.auction == row.auction, chunks.c.attachment == row.id)
    query = own.where(chunks.c.place.between(first, first + _CHUNKS_AT_ONCE - 1)).order_by(chunks.c.place)
    return b"".join(data for (data,) in db.rows(query))


def sweep_chunks(db: Session, auction: AuctionRow) -> None:
    """Delete the content of files that were removed or never finished. Hold the auction's staging claim."""
    shown = select(attachments.c.id).where(attachments.c.auction == auction.number)
    own = chunks.c.auction == auction.number
    for (stray,) in db.rows(select(chunks.c.attachment).where(own, chunks.c.attachment.not_in(shown)).distinct()):
        db.run(delete(chunks).where(own, chunks.c.attachment == stray))
