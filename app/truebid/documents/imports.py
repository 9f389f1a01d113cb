"""What became of a file of bids."""

from typing import Annotated, Any, Literal

from pydantic import Field
from pydantic.json_schema import SkipJsonSchema

from truebid.documents.auctions import Auction, FixedTerms
from truebid.documents.base import Absent, Model, Time
from truebid.documents.bids import Ask
from truebid.documents.problems import Fault
from truebid.formats.sheets.model import Reading


class ChangedBidders(Model):
    count: int
    names: list[str]
    """The first 1,000."""


class ImportChanges(Model):
    """What an import with `replace` does to each bidder's imported bid."""

    added: ChangedBidders
    changed: ChangedBidders
    unchanged: ChangedBidders
    """These keep their receipts, and their places in the order of arrival."""
    left: ChangedBidders
    """These are not in the file, and still take part."""
    removed: ChangedBidders


class ImportReport(Model):
    imported: int
    format: str
    notes: list[str]
    """How the file was understood."""
    warnings: list[str]
    skipped: list[Fault]
    reading: Annotated[Reading | SkipJsonSchema[dict[str, Any]] | None, Field(union_mode="left_to_right")] = None
    """How a sheet was read. In Python, one that only a newer server can follow is a dict."""
    reusable_reading: Annotated[Absent[Reading | SkipJsonSchema[dict[str, Any]]], Field(union_mode="left_to_right")] = (
        None
    )
    """The part of the reading that carries over to the next sheet of this kind, to save and give again."""
    replaced: Absent[int] = None
    changes: Absent[ImportChanges] = None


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
    bidders: Absent[list[str]] = None
    """The first 1,000."""
    terms: PreviewedTerms
    first_bids: list[PreviewedBid]
