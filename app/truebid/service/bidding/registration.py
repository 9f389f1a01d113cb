"""Registering bidders, all or none."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import chain
from typing import TypeVar

from pydantic import Field

from truebid.domain.lifecycle import Action, require
from truebid.domain.names import look_alikes, warnings_of
from truebid.domain.strict_json import Document, compact, parse
from truebid.domain.terms import Name, Strict, validated
from truebid.domain.values import clean_email, clean_name, quoted
from truebid.limits import MOST_ERRORS
from truebid.refusals import DuplicateBidder, Invalid, NameTaken
from truebid.service.accounts.tokens import hash_of
from truebid.service.bidding import tags as tagging
from truebid.service.context import Context
from truebid.service.idempotency import Answer, Minter, Retry, first_answer, keep_answer, locks_of
from truebid.service.imports.staging import Stage, new_ids, staging
from truebid.store import bidders
from truebid.store import names as stored_names
from truebid.store.auctions import AuctionRow
from truebid.store.bidders import BidderRow, stored_tags
from truebid.store.database import Session

T = TypeVar("T")

_AT_ONCE = 2000


class Names(Strict):
    names: list[Name] = Field(min_length=1, fail_fast=True)
    emails: dict[str, str] = Field({}, description="Addresses by name, for those who are to get mail.")
    tags: dict[str, list[Name]] = Field({}, description="Tags by name, for the award rules to refer to.")


def register(context: Context, auction: AuctionRow, body: bytes, retry: Retry | None = None) -> bytes:
    """Register bidders from a JSON body, and answer in JSON, which passes between processes quicker than objects."""
    if not retry:
        require(auction.status, Action.PREPARE)
    return compact(_register(context, auction, validated(Names, parse(body)), retry)).encode()


def register_names(
    context: Context,
    auction: AuctionRow,
    names: Sequence[str],
    emails: Mapping[str, str] | None = None,
    retry: Retry | None = None,
    tags: Mapping[str, Sequence[str]] | None = None,
) -> Document:
    """Register the names. Returns the bidders as `items`, with their tokens, and `warnings`."""
    request = validated(Names, {"names": names, "emails": emails or {}, "tags": tags or {}})
    return _register(context, auction, request, retry)


def similar_names(context: Context, auction: AuctionRow, names: Sequence[str]) -> list[str]:
    """Return the warnings that registering these names would give."""
    with staging(context, auction) as stage:
        return warnings_of(look_alikes(names) + like_registered(stage, names))


def like_registered(stage: Stage, names: Sequence[str]) -> list[tuple[str, str]]:
    return [(name, row.name) for name, row in stored_names.alike(stage.db, stage.auction, names)]


def _register(context: Context, auction: AuctionRow, request: Names, retry: Retry | None) -> Document:
    names, catalog = request.names, context.catalog(auction)
    emails = _by_name(request.emails, names, "emails", clean_email)
    tags = _by_name(request.tags, names, "tags", partial(tagging.checked, catalog))
    _refuse_repeats(names)
    key = (
        retry.key(f"bidders {auction.id}", compact([names, emails, *filter(None, [tags])]).encode()) if retry else None
    )
    with staging(context, auction) as stage:
        if answer := first_answer(stage.db, key):
            kept = answer.document
            numbers = range(kept["first"], kept["first"] + len(names))
            return {
                "items": items_again(context, stage.db, numbers, Minter(retry, kept["salt"])),
                "warnings": kept["warnings"],
            }
        require(stage.auction.status, Action.PREPARE)
        _refuse_taken(stage, names)
        warnings, minter = warnings_of(look_alikes(names) + like_registered(stage, names)), Minter(retry)
        warnings += tagging.warnings_of(catalog, chain.from_iterable(tags.values()))
        items = write(context, stage, [(name, emails.get(name)) for name in names], minter, tags)
        with stage.commit(*locks_of(key)) as auction:
            kept = {"first": auction.first + auction.bidders, "salt": minter.salt, "warnings": warnings}
            keep_answer(stage.db, key, Answer(True, kept), auction)
    return {"items": items, "warnings": warnings}


def write(
    context: Context,
    stage: Stage,
    people: Sequence[tuple[str, str | None]],
    minter: Minter,
    tags: Mapping[str, Sequence[str]] | None = None,
) -> list[Document]:
    """Stage bidders, given by name and address, and return each with its token. `tags` are by name."""
    tokens = [_token(context, minter, place, email) for place, (_, email) in enumerate(people)]
    names, emails = [name for name, _ in people], [email for _, email in people]
    start = stage.auction.first + stage.auction.bidders
    ids = new_ids(stage.auction, range(start, start + len(names)))
    hashes = [token and hash_of(token) for token in tokens]
    tagged = {"tags": [stored_tags(tags.get(name, ())) for name in names]} if tags else {}
    stage.write_bidders(names, id=ids, token_hash=hashes, email=emails, **tagged)
    return [
        {"id": bidder_id, "name": name, "token": token}
        for bidder_id, name, token in zip(ids, names, tokens, strict=True)
    ]


def items_again(context: Context, db: Session, numbers: range, minter: Minter) -> list[Document]:
    """Return again what `write` returned for these bidders, for a repeated request."""
    items = []
    for start in range(0, len(numbers), _AT_ONCE):
        rows = bidders.load(db, numbers[start : start + _AT_ONCE])
        items += [
            with_token(rows[number], _token(context, minter, number - numbers.start, rows[number].email))
            for number in sorted(rows)
        ]
    return items


def with_token(row: BidderRow, token: str | None) -> Document:
    return {"id": row.id, "name": row.name, "token": token}


def _token(context: Context, minter: Minter, place: int, email: str | None) -> str | None:
    """Make a new bidder's token; or none if it is invited by mail, so that the auctioneer never sees it."""
    return None if email and context.settings.sends_mail else minter.token(place)


def _by_name(
    given: Mapping[str, object], names: list[str], field: str, clean: Callable[[object, str], T]
) -> dict[str, T]:
    """Validate a field of the request that gives something to some of its names."""
    found, listed = {}, set(names) if given else ()
    for written, value in given.items():
        name = clean_name(written, field)
        if name not in listed:
            raise Invalid(f"{quoted(name)} is not among the names.", field)
        found[name] = clean(value, f"{field}.{name}")
    return found


def _refuse_repeats(names: list[str]) -> None:
    for name, count in Counter(names).most_common(1):
        if count > 1:
            place = f"names[{names.index(name, names.index(name) + 1)}]"
            raise DuplicateBidder(f"{quoted(name)} is in the list twice.", place)


def _refuse_taken(stage: Stage, names: list[str]) -> None:
    if taken := bidders.numbers_by_name(stage.db, stage.auction, names):
        places = [place for place, name in enumerate(names) if name in taken][:MOST_ERRORS]
        first, *others = (NameTaken(f"{quoted(names[n])} is already registered.", f"names[{n}]") for n in places)
        raise first.along_with(others)
