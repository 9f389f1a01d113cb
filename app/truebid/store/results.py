"""Queries on results. The verdicts are stored as JSON in blocks, since a row for each would take longer to write than
the auction takes to clear."""

from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

from pydantic_core import from_json, to_json
from sqlalchemy import bindparam, insert, select

from truebid.domain.lifecycle import no_such_auction
from truebid.domain.strict_json import Document
from truebid.domain.verdicts import Verdict
from truebid.store import proofs, record_parts
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session
from truebid.store.schema import results, verdict_blocks

BLOCK_SIZE = 500

_BLOCK = select(verdict_blocks.c.document).where(verdict_blocks.c.number == bindparam("number"))


class Block(NamedTuple):
    """The verdicts on consecutive standing bids, as columns. Bids and bidders count from the auction's first."""

    bids: list[int]
    bidders: list[int]
    won: list[int]
    critical_values: list[int]
    contested: list[int]
    paths: list[Sequence[int] | None]
    """Empty if no winner has a path."""
    awarded: Sequence[Sequence[int]] = ()
    """Empty but under `optimal`, where `critical_values` are the payments."""
    times: Sequence[Sequence[int]] = ()
    """Empty unless an offer is taken several times."""
    vcg_payments: Sequence[int | None] = ()
    """Empty but under `core`."""

    def verdict(self, index: int, fallback: bool) -> Verdict:
        return Verdict(
            won=bool(self.won[index]),
            critical_value=self.critical_values[index],
            contested=self.contested[index],
            path=self.paths[index] if self.paths else None,
            awarded=self.awarded[index] if self.awarded else (),
            fallback=fallback,
            times=self.times[index] if self.times else (),
            vcg_payment=self.vcg_payments[index] if self.vcg_payments else None,
        )


class Published(NamedTuple):
    result: Document
    certificate: Document
    names_salt: str
    first_bids: list[int]
    winners: list[int]
    """These two are by block."""
    largest_winners: list[int]
    """A few of the winning bids, by falling value."""
    provable: bool = False
    """Whether publishing it asks for the greedy's proof."""
    third_format: bool = False
    """Whether its bids or its proof need `truebid-record/3`."""


def add_blocks(db: Session, auction: AuctionRow, start: int, blocks: Sequence[Block]) -> None:
    rows = [(auction.first + number, to_json(block._asdict()).decode()) for number, block in enumerate(blocks, start)]
    with db.transaction():
        db.insert(verdict_blocks, rows)


def block(db: Session, auction: AuctionRow, number: int) -> Block:
    return Block(**_fields(db.value(_BLOCK, number=auction.first + number)))


def joined(db: Session, auction: AuctionRow, numbers: range) -> Block:
    """Return these consecutive blocks as one."""
    key, first = verdict_blocks.c.number, auction.first
    some = select(verdict_blocks.c.document).where(key.between(first + numbers[0], first + numbers[-1])).order_by(key)
    blocks = [Block(**_fields(document)) for (document,) in db.rows(some)]
    if len(blocks) < len(numbers):
        raise no_such_auction()
    return Block._make(list(chain.from_iterable(column)) for column in zip(*blocks, strict=True))


def add(db: Session, auction: AuctionRow, published: Published) -> None:
    db.run(insert(results).values(auction=auction.number, document=to_json(published._asdict()).decode()))
    if published.provable:
        proofs.ask(db, auction)
    if auction.standing >= record_parts.LEAST_BIDS:
        record_parts.ask(db, auction)


def load(db: Session, auction: AuctionRow) -> Published:
    return Published(**_fields(db.value(select(results.c.document).where(results.c.auction == auction.number))))


def _fields(document: str | None) -> Any:
    if document is None:  # it was erased while somebody was reading it
        raise no_such_auction()
    return from_json(document)
