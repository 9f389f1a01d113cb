"""An auction's documents. Those of a draft join its terms by their hashes, and later ones are dated addenda."""

import hashlib
import secrets
from collections.abc import Iterator

from truebid import documents
from truebid.domain.catalog import Catalog, stored_catalog
from truebid.domain.events import EventType
from truebid.domain.lifecycle import Action, Status, require
from truebid.domain.procedure import MAX_DOCUMENT_BYTES, MAX_DOCUMENTS
from truebid.domain.values import clean_name, from_microseconds, quoted
from truebid.limits import MEGABYTE
from truebid.refusals import Invalid, NameTaken, NotDraft, NotFound, TooLarge
from truebid.service.auctions.drafts import replacing_terms
from truebid.service.context import Context
from truebid.service.imports.staging import Stage, staging
from truebid.service.notifications import events, outbox
from truebid.service.procedure import mails
from truebid.store import attachments, auctions
from truebid.store.attachments import PIECE_BYTES, AttachmentRow
from truebid.store.auctions import AuctionRow

_REORDERING = dict.fromkeys([*range(0x202A, 0x202F), *range(0x2066, 0x206A)])
"""The characters with which a name could show another ending than it has."""


def add(context: Context, auction: AuctionRow, name: str, data: bytes) -> tuple[bool, documents.Attachment]:
    """Add a file. Return false with it if the same file was there already under this name."""
    name, sha256 = _clean_file_name(name), hashlib.sha256(data).hexdigest()
    if not data:
        raise Invalid("This file is empty.", "file")
    if len(data) > MAX_DOCUMENT_BYTES:
        raise TooLarge(f"A document can have at most {MAX_DOCUMENT_BYTES // MEGABYTE} MB.", "file")
    auction = _reloaded(context, auction)
    catalog = context.catalog(auction)
    with staging(context, auction) as stage:
        present = attachments.of_auction(stage.db, auction)
        namesakes = [row for row in present if row.name == name]
        if namesakes and namesakes[-1].sha256 == sha256:
            stage.db.confirm()
            return False, document_of(namesakes[-1])
        require(stage.auction.status, Action.PREPARE)
        addendum = stage.auction.status != Status.DRAFT
        if namesakes and not addendum:
            raise NameTaken(f"The draft has another document named {quoted(name)}. Remove that one first.", "name")
        if len(present) >= MAX_DOCUMENTS:
            raise TooLarge(f"An auction can have at most {MAX_DOCUMENTS} documents.")
        ids = auction.number, present[-1].number + 1 if present else 1, secrets.token_hex(12)
        row = AttachmentRow(*ids, name, len(data), sha256, 0, addendum)
        attachments.write_content(
            stage.db, row, (data[at : at + PIECE_BYTES] for at in range(0, row.size, PIECE_BYTES))
        )
        row = _show_addendum(stage, row) if addendum else _show_in_terms(stage, catalog, present, row)
    return True, document_of(row)


def _show_addendum(stage: Stage, row: AttachmentRow) -> AttachmentRow:
    with stage.commit() as auction:
        attachments.add(stage.db, row := row._replace(added_at=auction.now))
        events.record(stage.db, auction, EventType.ADDENDUM, document=row.id, file=row.name)
        outbox.to_all_bidders(stage.db, auction, mails.addendum(auction, row.name))
    return row


def _show_in_terms(stage: Stage, catalog: Catalog, present: list[AttachmentRow], row: AttachmentRow) -> AttachmentRow:
    with replacing_terms(stage, catalog, _with_documents(catalog, [*present, row])) as auction:
        attachments.add(stage.db, row := row._replace(added_at=auction.now))
        events.record(stage.db, auction, EventType.DOCUMENT_ADDED, document=row.id, file=row.name)
    return row


def remove(context: Context, auction: AuctionRow, document_id: str) -> None:
    """Remove a document from a draft."""
    auction = _reloaded(context, auction)
    catalog = context.catalog(auction)
    with staging(context, auction) as stage:
        present = attachments.of_auction(stage.db, auction)
        row = _among(present, document_id)
        if stage.auction.status == Status.OPEN:
            raise NotDraft("Bidders may have read this document, so it stays. Add an addendum that replaces it.")
        rest = _with_documents(catalog, [other for other in present if other != row])
        with replacing_terms(stage, catalog, rest) as auction:
            attachments.remove(stage.db, row)
            events.record(stage.db, auction, EventType.DOCUMENT_REMOVED, document=row.id, file=row.name)
        attachments.sweep_chunks(stage.db, auction)


def listed(context: Context, auction: AuctionRow) -> list[documents.Attachment]:
    """Return the documents, oldest first."""
    with context.database.session() as db:
        return [document_of(row) for row in attachments.of_auction(db, auction)]


def find(context: Context, auction: AuctionRow, document_id: str) -> AttachmentRow:
    with context.database.session() as db:
        return _among(attachments.of_auction(db, auction), document_id)


def content(context: Context, row: AttachmentRow) -> Iterator[bytes]:
    """Yield the file in pieces, holding no connection between them. Raise `NotFound` if it is deleted meanwhile."""
    for start in range(0, row.size, PIECE_BYTES):
        with context.database.session() as db:
            piece = attachments.read_piece(db, row, start)
        if len(piece) < min(PIECE_BYTES, row.size - start):
            raise NotFound("This document was deleted while it was being read.")
        yield piece


def document_of(row: AttachmentRow) -> documents.Attachment:
    file = {"id": row.id, "name": row.name, "size": row.size, "sha256": row.sha256}
    added = {"added_at": from_microseconds(row.added_at), "addendum": bool(row.addendum)}
    return documents.Attachment.model_validate(file | added)


def _with_documents(catalog: Catalog, rows: list[AttachmentRow]) -> Catalog:
    terms = {name: term for name, term in catalog.fixed_terms.items() if name != "documents"}
    hashes = [{"name": row.name, "size": row.size, "sha256": row.sha256} for row in rows]
    return stored_catalog(terms | ({"documents": hashes} if hashes else {}))


def _reloaded(context: Context, auction: AuctionRow) -> AuctionRow:
    """Read the auction again, since another document that was sent at the same time may have changed its terms."""
    with context.database.session() as db:
        return auctions.load(db, auction.number)


def _among(rows: list[AttachmentRow], document_id: str) -> AttachmentRow:
    for row in rows:
        if row.id == document_id:
            return row
    raise NotFound("This auction has no such document.")


def _clean_file_name(name: str) -> str:
    """Return the name without any folder before it."""
    name = name.replace("\\", "/").rpartition("/")[2].translate(_REORDERING).strip()
    if not name.strip("."):
        raise Invalid("Give the file's name, such as specification.pdf.", "name")
    return clean_name(name, "name")
