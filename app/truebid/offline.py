"""Clears a file with no server or database, through the same mechanism and into the same record."""

import secrets
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from truebid.domain.awards import Awards, Effort, decide, has_fallback, is_provable, prove_greedy
from truebid.domain.catalog import Bid, OffersCatalog, catalog_of
from truebid.domain.offers import listed_offers
from truebid.domain.outcomes import Outcome, Verdict, explained_outcome, outcome_document, verdict_document
from truebid.domain.receipts import PlacedBid, ReceiptIssuer
from truebid.domain.record import (
    Ledger,
    Record,
    auction_document,
    certificate_document,
    needs_third_format,
    proof_text,
    publish,
    with_proved,
)
from truebid.domain.strict_json import Document
from truebid.formats.reading import AuctionFile
from truebid.mechanism.clearing import SOLVER_SECONDS
from truebid.mechanism.markets import Clearing, Progress, no_progress
from truebid.mechanism.optimal.model import ProvedBound
from truebid.mechanism.rules import RANKINGS
from truebid.refusals import Invalid, Remedy, Unsolved


@dataclass
class ClearedFile:
    file: AuctionFile
    clearing: Clearing
    proved: ProvedBound | None = None
    """The greedy's proof, if it was asked for."""

    def verdict(self, bid: int) -> Verdict:
        clearing = self.clearing
        verdict = Verdict(
            clearing.won.item(bid),
            clearing.critical_values.item(bid),
            clearing.contested.item(bid),
            clearing.paths.get(bid),
        )
        if isinstance(clearing, Awards):
            return verdict._replace(
                awarded=clearing.awarded.get(bid, ()),
                fallback=clearing.fallback,
                times=clearing.times.get(bid, ()),
                vcg_payment=(clearing.vcg_payments or {}).get(bid),
            )
        return verdict

    def outcomes(self) -> Iterator[Document]:
        """Yield each bid with its bidder and its verdict, as the record lists it but with no receipt."""
        file, catalog = self.file, self.file.catalog
        for number, bid in enumerate(map(Bid, file.asks, file.values)):
            verdict = verdict_document(catalog, bid, self.verdict(number))
            yield {"bidder": file.bidders[number], **catalog.document(bid), **verdict}

    @property
    def provable(self) -> bool:
        return is_provable(self.file.catalog, len(self.file.bidders))

    def with_proof(self, seconds: float, progress: Progress = no_progress) -> "ClearedFile":
        """The same result with the greedy's proof, if it is of a kind that gets one."""
        if not self.provable:
            return self
        file = self.file
        return replace(
            self, proved=prove_greedy(file.catalog, file.asks, file.values, self.clearing.won, seconds, progress)
        )

    def certificate(self) -> Document:
        """Return the certificate, with the field `proved` if the greedy's proof was asked for."""
        certificate = certificate_document(self.file.catalog, self.clearing)
        return with_proved(self.file.catalog, certificate, self.proved.upper_bound) if self.proved else certificate

    def record(self, explained: bool = False) -> Record:
        """Return the record, in which the bids count as imported now. `explained` adds each explanation."""
        catalog, count = self.file.catalog, len(self.file.bidders)
        auction_id, names_salt, bids = self._sealed
        auction = auction_document(catalog, auction_id, "closed", None)
        ledger = Ledger(self.file.bidders, [bid.receipt for bid in bids], [1] * count, [0] * count, 0, names_salt)
        write = explained_outcome if explained else outcome_document
        outcomes = (
            write(catalog, Outcome(name, bid, True, 0, self.verdict(number)))
            for number, (name, bid) in enumerate(zip(self.file.bidders, bids, strict=True))
        )
        result, certificate = publish(catalog, auction, self.clearing, ledger)
        third_format = needs_third_format(self.clearing)
        return Record(auction, result, certificate, names_salt, outcomes, proof=self._proof, third_format=third_format)

    @cached_property
    def _proof(self) -> str | None:
        if isinstance(awards := self.clearing, Awards) and awards.proof:
            return proof_text(self.file.catalog, awards.surplus, awards.proof)
        return proof_text(self.file.catalog, self.proved.upper_bound, self.proved.proof()) if self.proved else None

    @cached_property
    def _sealed(self) -> tuple[str, str, list[PlacedBid]]:
        auction_id, now = secrets.token_hex(12), time.time_ns() // 1000
        issuer = ReceiptIssuer(auction_id, self.file.catalog)
        bids = [issuer.seal(bid, now) for bid in map(Bid, self.file.asks, self.file.values)]
        return auction_id, secrets.token_hex(16), bids


def clear_file(
    file: AuctionFile,
    certificate_seconds: float,
    progress: Progress = no_progress,
    solver_seconds: float = SOLVER_SECONDS,
    fallback: bool = False,
    released_proofs: bool = False,
) -> ClearedFile:
    """Decide a file. A search that runs out of time raises `Unsolved`, unless `fallback` lets the greedy decide."""
    effort = Effort(certificate_seconds, solver_seconds, released_proofs=released_proofs)
    try:
        return ClearedFile(file, decide(file.catalog, file.asks, file.values, effort, progress))
    except Unsolved as unsolved:
        reason = f"{unsolved.reason} TRUEBID_SOLVER_SECONDS sets the time."
        if not has_fallback(file.catalog, file.asks, file.values):
            why = " The greedy fallback takes no volumes, limits, discounts, award rules or other payments."
            raise Unsolved(reason + why * fallback) from None
        if not fallback:
            remedy = Remedy("To let the greedy decide instead, with no claim of truthfulness", "fallback", "greedy")
            raise Unsolved(reason, remedy=remedy) from None
    return ClearedFile(file, decide(file.catalog, file.asks, file.values, replace(effort, fallback=True), progress))


def under_each_rule(file: AuctionFile, certificate_seconds: float, progress: Progress) -> Iterator[ClearedFile]:
    """The same bids under every greedy rule that can take them. Choosing among these after bidding is not truthful."""
    if isinstance(file.catalog, OffersCatalog) and any(map(listed_offers, file.asks)):
        return
    terms = {name: term for name, term in file.catalog.fixed_terms.items() if name != "max_offers"}
    for rule in RANKINGS:
        try:
            catalog = catalog_of(terms | {"rule": rule})
        except Invalid:
            continue
        yield clear_file(replace(file, catalog=catalog), certificate_seconds, progress)
