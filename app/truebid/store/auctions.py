"""Queries on auctions. An auction's row is also its clearing job."""

import json
from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import and_, bindparam, case, delete, func, insert, or_, select, update

from truebid.domain.lifecycle import Hidden, Status, no_such_auction, state_at
from truebid.domain.strict_json import compact
from truebid.store.database import Lock, Scope, Session
from truebid.store.queries import Among, Clock, Prepared
from truebid.store.schema import auctions, first_number, terms

Coordinates = dict[str, tuple[float, float]]

NEVER = 2**62
"""The `retry_at` of a search that has given up, and waits for the auctioneer."""
QUEUED = "Queued"
"""The `stage` of a close that waits for a place in a worker."""


class AuctionRow(NamedTuple):
    """An auction's row, and the database's clock when it was read."""

    number: int
    id: str
    auctioneer: int
    title: str
    terms_size: int
    state: str
    created_at: int
    closes_at: int | None
    bidders: int
    """Rows of bidders past this count belong to unfinished work."""
    token_replacements: int
    arrivals: int
    """How many places in the order of arrival are given out."""
    standing: int
    last_placed_at: int
    staged_from: int
    staged_to: int
    """Arrivals from `staged_from` up to here belong to an unfinished import."""
    attempts: int
    retry_at: int
    stage: str | None
    percent: int | None
    failure: str | None
    opens_at: int | None
    revision: int
    """Counts the edits of a draft's terms."""
    removed: int
    """How many of its bidders were removed."""
    folded: int
    """How many of its bidders are in `folded_names`."""
    offers: int
    """In all standing bids, under a rule that limits them. While those are envelopes, it counts their kilobytes."""
    closing_since: int | None
    fallback: bool
    """Whether the auctioneer has settled for the greedy, after a search that did not end."""
    clock: int
    sealing: bool = False
    """Whether it has keyholders."""
    opened: int | None = None
    """How many envelopes were opened, once they have been."""

    @property
    def first(self) -> int:
        """The number of its first bidder, and of its first bid."""
        return first_number(self.number)

    @property
    def lock(self) -> Lock:
        return Lock(Scope.AUCTION, self.number)

    @property
    def now(self) -> int:
        """The present time; but never before the last bid, even if the clock was set back."""
        return max(self.clock, self.last_placed_at)

    @property
    def status(self) -> str:
        return state_at(self.now, self.state, self.opens_at, self.closes_at, self.sealing)


_VISIBLE = auctions.c.state.in_([status.value for status in Status])
ROW_COLUMNS = [Clock() if field == "clock" else auctions.c[field] for field in AuctionRow._fields]
_ROW = select(*ROW_COLUMNS)
_BY_NUMBERS = Prepared(_ROW.where(Among(auctions.c.number)))
_BY_ID = _ROW.where(auctions.c.id == bindparam("id"), _VISIBLE)
_DUE_TO_OPEN = and_(auctions.c.state == Status.DRAFT.value, auctions.c.opens_at <= bindparam("now"))
_PAST_DEADLINE = and_(
    or_(auctions.c.state == Status.OPEN.value, _DUE_TO_OPEN), auctions.c.closes_at <= bindparam("now")
)
_DUE_TO_SEAL, _DUE_TO_CLEAR = and_(_PAST_DEADLINE, auctions.c.sealing), and_(_PAST_DEADLINE, ~auctions.c.sealing)
_OPENING = Prepared(_ROW.where(or_(_DUE_TO_OPEN, _DUE_TO_SEAL)))
_AWAITING_RESULT = Prepared(
    _ROW.where(or_(auctions.c.state == Status.CLOSING.value, _DUE_TO_CLEAR)).order_by(
        auctions.c.attempts, auctions.c.number
    )
)
_UPDATE = update(auctions).where(auctions.c.number == bindparam("which"))
_COUNT_ARRIVALS = Prepared(
    _UPDATE.values({name: bindparam(name) for name in ("arrivals", "standing", "offers", "last_placed_at")})
)


def add(
    db: Session,
    auction_id: str,
    auctioneer: int,
    title: str,
    document: str,
    coordinates: Coordinates | None = None,
    **fields: object,
) -> AuctionRow:
    row = {"id": auction_id, "auctioneer": auctioneer, "title": title, "terms_size": len(document), **fields}
    number = db.value(insert(auctions).values(created_at=Clock(), **row).returning(auctions.c.number))
    db.run(
        insert(terms).values(
            auction=number, document=document, coordinates=compact(coordinates) if coordinates else None
        )
    )
    return load(db, number)


def load(db: Session, number: int) -> AuctionRow:
    return load_many(db, [number])[number]


def load_many(db: Session, numbers: Collection[int]) -> dict[int, AuctionRow]:
    return {row[0]: AuctionRow(*row) for row in db.execute(_BY_NUMBERS, numbers).fetchall()}


def by_id(db: Session, auction_id: str) -> AuctionRow | None:
    return next((AuctionRow(*row) for row in db.rows(_BY_ID, id=auction_id)), None)


def terms_of(db: Session, auction: AuctionRow) -> str:
    if (document := db.value(select(terms.c.document).where(terms.c.auction == auction.number))) is None:
        raise no_such_auction()  # it was erased meanwhile
    return str(document)


def replace_terms(db: Session, auction: AuctionRow, document: str) -> None:
    db.run(update(terms).where(terms.c.auction == auction.number).values(document=document))


def coordinates_of(db: Session, auction: AuctionRow) -> Coordinates:
    stored = json.loads(db.value(select(terms.c.coordinates).where(terms.c.auction == auction.number)) or "{}")
    return {name: (longitude, latitude) for name, (longitude, latitude) in stored.items()}


def change(db: Session, auction: AuctionRow, **fields: object) -> AuctionRow:
    assert "state" not in fields, "only `service.transitions` changes that"
    db.run(_UPDATE, which=auction.number, **fields)
    return auction._replace(**fields)  # type: ignore[arg-type]


def set_state(db: Session, auction: AuctionRow, state: str) -> AuctionRow:
    due = auction.now if auction.sealing else min(auction.now, auction.closes_at or auction.now)
    since = due if state == Status.CLOSING else auction.closing_since
    db.run(_UPDATE, which=auction.number, state=str(state), closing_since=since)
    return auction._replace(state=str(state), closing_since=since)


def count_arrivals(db: Session, auction: AuctionRow, added: int, standing: int, offers: int = 0) -> None:
    counts = {"arrivals": auction.arrivals + added, "standing": standing, "offers": offers}
    db.execute(_COUNT_ARRIVALS, (), which=auction.number, last_placed_at=auction.now, **counts)


def discard(db: Session, auction: AuctionRow) -> None:
    """Delete an auction that was never shown to anybody."""
    db.run(delete(terms).where(terms.c.auction == auction.number))
    db.run(delete(auctions).where(auctions.c.number == auction.number))


def newest_first(
    db: Session, auctioneer: int, status: str | None, before: AuctionRow | None, limit: int
) -> list[AuctionRow]:
    query = _ROW.where(auctions.c.auctioneer == auctioneer, _VISIBLE)
    if status:
        by_clock = (
            (_DUE_TO_SEAL, Status.SEALED.value),
            (_DUE_TO_CLEAR, Status.CLOSING.value),
            (_DUE_TO_OPEN, Status.OPEN.value),
        )
        query = query.where(case(*by_clock, else_=auctions.c.state) == status).params(now=db.now())
    if before:
        query = query.where(auctions.c.number < before.number)
    return [AuctionRow(*row) for row in db.rows(query.order_by(auctions.c.number.desc()).limit(limit))]


def awaiting_result(db: Session) -> list[AuctionRow]:
    """List the auctions that are closing, with the least tried first."""
    return [AuctionRow(*row) for row in db.execute(_AWAITING_RESULT, now=db.now()).fetchall()]


def due_to_open(db: Session) -> list[AuctionRow]:
    """Return the drafts whose time to open has come, and the auctions with keyholders whose deadline has."""
    return [AuctionRow(*row) for row in db.execute(_OPENING, now=db.now()).fetchall()]


def being_erased(db: Session) -> list[AuctionRow]:
    return [AuctionRow(*row) for row in db.rows(_ROW.where(auctions.c.state == Hidden.ERASING.value))]


def with_unfinished_imports(db: Session) -> list[AuctionRow]:
    unfinished = or_(auctions.c.state == Hidden.STAGING.value, auctions.c.staged_to > auctions.c.staged_from)
    return [AuctionRow(*row) for row in db.rows(_ROW.where(unfinished))]


def count_by_state(db: Session) -> dict[str, int]:
    return dict(db.rows(select(auctions.c.state, func.count()).group_by(auctions.c.state)))
