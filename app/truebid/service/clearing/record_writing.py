"""Writes out the outcomes of a large auction's record once, so that a download only has to send them."""

import zlib
from contextlib import suppress

from truebid.refusals import NotFound
from truebid.service.clearing import results
from truebid.service.context import Context
from truebid.store import auctions, record_parts
from truebid.store.record_parts import Part

_QUICKEST = 1
"""zlib's level. Most of a line is hashes and salts, which no higher level makes shorter."""


def waiting(context: Context) -> list[tuple[int, int]]:
    """List the auctions whose outcomes are not all written, each as its auctioneer's number and its own."""
    with context.database.session() as db:
        return record_parts.all_wanted(db)


def write(context: Context, number: int) -> None:
    """Write an auction's remaining parts. It gives way to any other worker that is doing the same."""
    with context.database.session() as db:
        auction = auctions.load(db, number)
        start = record_parts.next_wanted(db, auction)
    if start is None:
        return
    with suppress(NotFound):  # the auction was erased meanwhile
        last, lines_of = len(context.published(auction).first_bids), results.line_writer(context, auction, named=True)
        for blocks in results.stretches(context, auction, start):
            part = Part(blocks.stop, zlib.compress(",\n".join(lines_of(blocks)).encode(), _QUICKEST))
            with context.database.session() as db:
                if not record_parts.fill(db, auction, blocks.start, part, is_last=blocks.stop == last):
                    return
