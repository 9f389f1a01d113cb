"""Clears a file with no server or database, through the same mechanism and into the same record."""

import secrets
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from truebid.domain.catalog import Bid, catalog_of
from truebid.domain.outcomes import Outcome, Verdict, explained_outcome, outcome_document
from truebid.domain.receipts import PlacedBid, ReceiptIssuer
from truebid.domain.record import Ledger, Record, auction_document, publish
from truebid.formats.reading import AuctionFile
from truebid.mechanism.clearing import clear
from truebid.mechanism.markets import Clearing, Progress, no_progress
from truebid.mechanism.rules import RANKINGS
from truebid.refusals import Invalid


@dataclass
class ClearedFile:
    file: AuctionFile
    clearing: Clearing

    def verdict(self, bid: int) -> Verdict:
        clearing = self.clearing
        return Verdict(
            clearing.won.item(bid),
            clearing.critical_values.item(bid),
            clearing.contested.item(bid),
            clearing.paths.get(bid),
        )

    def record(self, explained: bool = False) -> Record:
        """The bids count as imported now. With `explained`, each outcome has its explanation, as spreadsheets show."""
        catalog, count = self.file.catalog, len(self.file.bidders)
        auction_id, names_salt, bids = self._sealed
        auction = auction_document(catalog, auction_id, "closed", None)
        ledger = Ledger(self.file.bidders, [bid.receipt for bid in bids], [1] * count, [0] * count, 0, names_salt)
        write = explained_outcome if explained else outcome_document
        outcomes = (
            write(catalog, Outcome(name, bid, True, 0, self.verdict(number)))
            for number, (name, bid) in enumerate(zip(self.file.bidders, bids, strict=True))
        )
        return Record(auction, *publish(catalog, auction, self.clearing, ledger), names_salt, outcomes)

    @cached_property
    def _sealed(self) -> tuple[str, str, list[PlacedBid]]:
        auction_id, now = secrets.token_hex(12), time.time_ns() // 1000
        issuer = ReceiptIssuer(auction_id, self.file.catalog)
        bids = [issuer.seal(bid, now) for bid in map(Bid, self.file.asks, self.file.values)]
        return auction_id, secrets.token_hex(16), bids


def clear_file(file: AuctionFile, certificate_seconds: float, progress: Progress = no_progress) -> ClearedFile:
    return ClearedFile(file, clear(file.catalog.market(file.asks, file.values), certificate_seconds, progress))


def under_each_rule(file: AuctionFile, certificate_seconds: float, progress: Progress) -> Iterator[ClearedFile]:
    """The same bids under every rule that the terms allow. Choosing among these after bidding is not truthful."""
    for rule in RANKINGS:
        try:
            catalog = catalog_of(file.catalog.fixed_terms | {"rule": rule})
        except Invalid:
            continue
        yield clear_file(replace(file, catalog=catalog), certificate_seconds, progress)
