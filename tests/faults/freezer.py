"""Does Truebid's own work on an auction, and freezes at a chosen point of it: python freezer.py POINT AUCTION"""

import signal
import sys

from truebid.refusals import Unavailable
from truebid.service.clearing import clearing
from truebid.service.context import Context
from truebid.settings import load_settings
from truebid.store import auctions
from truebid.store.schema import verdict_blocks


def freeze():
    signal.raise_signal(signal.SIGSTOP)


def while_writing(context, auction):
    """Under the auction's lock, and on PostgreSQL in the middle of a COPY."""

    def rows():
        yield from ((auction.first + number, "x" * 1000) for number in range(200))
        freeze()

    with context.database.session() as db, db.transaction(auction.lock):
        db.insert(verdict_blocks, rows())


def while_clearing(context, auction):
    decide = clearing.decide
    clearing.decide = lambda *arguments: (freeze(), decide(*arguments))[1]
    clearing.clear_auction(context, auction.number)


if __name__ == "__main__":
    context = Context(load_settings())
    with context.database.session() as db:
        auction = auctions.by_id(db, sys.argv[2])
    try:
        {"writing": while_writing, "clearing": while_clearing}[sys.argv[1]](context, auction)
        print("done")
    except Unavailable as refusal:
        print(type(refusal).__name__)
