"""Stores an auction's keyholders, and identifies one by its token."""

from truebid.domain.catalog import Catalog
from truebid.domain.sealing import keys
from truebid.domain.sealing.placed import import_refused
from truebid.domain.terms.sealing import Sealing
from truebid.domain.values import quoted
from truebid.refusals import Invalid, NotFound, Unauthorized
from truebid.service.accounts.authentication import ID
from truebid.service.context import Context
from truebid.store import auctions, sealing
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session
from truebid.store.sealing import KeyholderRow


def store(db: Session, auction: AuctionRow, catalog: Catalog) -> AuctionRow:
    """Note the keyholders of new or edited terms. An address that the terms leave out stays as it was."""
    term = catalog.terms.sealing
    if not term and not auction.sealing:
        return auction
    if term and auction.standing:
        raise import_refused()
    addresses, rows = {row.key: row.email for row in sealing.keyholders_of(db, auction)}, []
    for number, each in enumerate(term.keyholders if term else ()):
        if sealing.is_released(db, key := bytes.fromhex(each.key)):
            reason = f"{quoted(each.name)} gave up this key in an earlier auction, so it seals nothing any more."
            raise Invalid(f"{reason} Ask for new keys.", f"sealing.keyholders[{number}].key")
        email = each.email if "email" in each.model_fields_set else addresses.get(key)
        rows.append(KeyholderRow(auction.number, key, each.name, email))
    sealing.replace_keyholders(db, auction, rows)
    return auctions.change(db, auction, sealing=bool(term))


def is_used_elsewhere(context: Context, key: str, auction: AuctionRow | None) -> bool:
    """Whether a keyholder's public key, in hex, already serves another auction."""
    with context.database.session() as db:
        return sealing.is_used_elsewhere(db, bytes.fromhex(key), auction)


def term_of(context: Context, auction: AuctionRow) -> Sealing:
    if not (term := context.catalog(auction).terms.sealing):
        raise NotFound("This auction has no keyholders, so it has no envelopes.")
    return term


def auction_of_keyholder(context: Context, auction_id: str, token: str) -> AuctionRow:
    """Return the auction, if one of its keyholders made this token. The refusal does not show whether it exists."""
    with context.database.session() as db:
        auction = auctions.by_id(db, auction_id) if ID.fullmatch(auction_id) else None
    if auction and auction.sealing:
        for each in term_of(context, auction).keyholders:
            if keys.is_token_of(bytes.fromhex(each.signing_key), auction_id, token):
                return auction
    raise Unauthorized("No auction with this id has a keyholder with these keys. Check the address and the key file.")
