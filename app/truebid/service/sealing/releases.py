"""The list of envelopes, and the keyholders' releases, of which a quorum starts the clearing."""

import re
from collections.abc import Sequence

from truebid.domain.events import EventType
from truebid.domain.lifecycle import Action, Status, require
from truebid.domain.sealing import keys
from truebid.domain.sealing.digests import list_digest, receipts_digest, terms_digest, terms_statement
from truebid.domain.strict_json import Document, fields_of
from truebid.domain.terms.sealing import Sealing
from truebid.domain.values import from_microseconds, quoted
from truebid.refusals import Invalid
from truebid.service.auctions.auctions import describe
from truebid.service.auctions.transitions import advance, locked
from truebid.service.context import Context
from truebid.service.idempotency import Answer
from truebid.service.notifications import events
from truebid.service.sealing.keyholders import term_of
from truebid.store import sealing
from truebid.store.auctions import AuctionRow
from truebid.store.sealing import ListEntry, ReleaseRow


def progress(context: Context, auction: AuctionRow) -> Document:
    """Return the auction, each keyholder with the time of its release, and how many releases are still needed."""
    term = term_of(context, auction)
    with context.database.session() as db:
        times = {row.keyholder: from_microseconds(row.released_at) for row in sealing.releases_of(db, auction)}
    items = [
        {**each.model_dump(), "number": x, "fingerprint": each.fingerprint, "released_at": times.get(x)}
        for x, each in enumerate(term.keyholders, 1)
    ]
    needed, terms = max(0, term.quorum - len(times)), _terms_digest(context, auction)
    return {"auction": describe(context, auction), "items": items, "needed": needed, "terms_digest": terms}


def signed_list(context: Context, auction: AuctionRow) -> Document:
    """Return the list of envelopes with its digest and the signatures so far, but no released key."""
    term, entries = term_of(context, auction), _fixed_list(context, auction, Action.READ_LIST)
    with context.database.session() as db:
        released = sealing.releases_of(db, auction)
    return {
        "items": [entry.item.document() for entry in entries],
        "list_digest": list_digest(auction.id, (entry.item for entry in entries)).hex(),
        "receipts_digest": receipts_digest(entry.receipt for entry in entries).hex(),
        "signatures": _signatures(term, released),
    }


def release(context: Context, auction: AuctionRow, document: object) -> Answer:
    """Store a keyholder's private key and its signature of the list. `created` is false if it was there already."""
    fields = fields_of(document, keys.Release._fields, ("private_key", "signature"))
    given = keys.Release(**{name: _from_hex(fields, name, 32 if name == "private_key" else 64) for name in fields})
    term, entries = term_of(context, auction), _fixed_list(context, auction, Action.RELEASE)
    digest = list_digest(auction.id, (entry.item for entry in entries))
    number = _keyholder_who_made(given, term, digest)
    keyholder, receipts = term.keyholders[number - 1], receipts_digest(entry.receipt for entry in entries)
    statement = terms_statement(_terms_digest(context, auction), digest.hex(), receipts.hex())
    signer = bytes.fromhex(keyholder.signing_key)
    if given.terms_signature and not keys.has_signed(signer, statement, given.terms_signature):
        reason = f"This is not the signature of {quoted(keyholder.name)} over these terms, this list and its receipts."
        raise Invalid(reason, "terms_signature")
    with locked(context, auction) as (db, auction):
        require(auction.status, Action.RELEASE)
        earlier = {row.keyholder for row in sealing.releases_of(db, auction)}
        if created := number not in earlier:
            row = ReleaseRow(auction.number, number, *given, auction.now)
            sealing.add_release(db, row, bytes.fromhex(keyholder.key))
            needed = max(0, term.quorum - len(earlier) - 1)
            events.record(db, auction, EventType.RELEASED, keyholder=keyholder.name, needed=needed)
            if not needed and auction.status == Status.SEALED:
                auction = advance(db, auction, Action.UNSEAL)
        else:
            db.confirm()
    context.wake_worker()
    return Answer(created, progress(context, auction))


def _fixed_list(context: Context, auction: AuctionRow, action: Action) -> list[ListEntry]:
    require(auction.status, action)
    if auction.state != auction.status:  # the deadline has just passed, and a last bid may still hold the lock
        with locked(context, auction) as (_, auction):
            require(auction.status, action)
    with context.database.session() as db:
        return sealing.standing_envelopes(db, auction)


def _terms_digest(context: Context, auction: AuctionRow) -> str:
    return terms_digest(auction.id, context.catalog(auction).fixed_terms).hex()


def _signatures(term: Sealing, released: Sequence[ReleaseRow]) -> list[Document]:
    return [
        {"keyholder": row.keyholder, "name": term.keyholders[row.keyholder - 1].name, "signature": row.signature.hex()}
        | ({"terms_signature": row.terms_signature.hex()} if row.terms_signature else {})
        for row in released
    ]


def _from_hex(fields: Document, name: str, size: int) -> bytes:
    if type(text := fields[name]) is not str or not re.fullmatch(f"[0-9a-fA-F]{{{2 * size}}}", text):
        raise Invalid(f"Give this as {2 * size} hex digits.", name)
    return bytes.fromhex(text)


def _keyholder_who_made(given: keys.Release, term: Sealing, digest: bytes) -> int:
    public_key = keys.public_key(given.private_key).hex()
    for number, each in enumerate(term.keyholders, 1):
        if each.key == public_key:
            if keys.has_signed(bytes.fromhex(each.signing_key), digest, given.signature):
                return number
            reason = f"This is not the signature of {quoted(each.name)} over the 32 bytes of this list's digest."
            raise Invalid(reason, "signature")
    raise Invalid("This is the private key of none of this auction's keyholders.", "private_key")
