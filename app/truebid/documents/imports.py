"""What became of a file of bids."""

from typing import Literal

from truebid.documents.auctions import Auction, FixedTerms
from truebid.documents.base import Absent, Model, Time
from truebid.documents.bids import Ask
from truebid.documents.problems import Fault


class ImportReport(Model):
    imported: int
    format: str
    notes: list[str]
    """How the file was understood."""
    warnings: list[str]
    skipped: list[Fault]


class ImportedAuction(ImportReport, Auction):
    pass


class PreviewedTerms(FixedTerms):
    closes_at: Time | None
    opens_at: Absent[Time] = None


class _Named(Model):
    bidder: str


class PreviewedBid(Ask, _Named):
    pass


class _DryRun(Model):
    dry_run: Literal[True]


class Preview(ImportReport, _DryRun):
    """How a file is understood. Nothing was stored."""

    bids: int
    terms: PreviewedTerms
    first_bids: list[PreviewedBid]
