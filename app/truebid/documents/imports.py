"""What became of a file of bids."""

from typing import Annotated, Any, Literal

from pydantic import Field
from pydantic.json_schema import SkipJsonSchema

from truebid.documents.auctions import Auction, FixedTerms
from truebid.documents.base import Absent, Model, Time
from truebid.documents.bids import Ask
from truebid.documents.problems import Fault
from truebid.formats.sheets.model import Reading


class ImportReport(Model):
    imported: int
    format: str
    notes: list[str]
    """How the file was understood."""
    warnings: list[str]
    skipped: list[Fault]
    reading: Annotated[Reading | SkipJsonSchema[dict[str, Any]] | None, Field(union_mode="left_to_right")] = None
    """How a sheet was read, to save and give again. In Python, one that only a newer server can follow is a dict."""
    replaced: Absent[int] = None


class ImportedAuction(ImportReport, Auction):
    pass


class ImportProgress(Model):
    stage: str
    percent: int | None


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
