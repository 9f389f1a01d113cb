"""The options of an import, from a query or a form."""

from typing import Literal

from pydantic import Field

from truebid.domain.terms import Disclosure, Strict
from truebid.formats.parsed import ReadOptions
from truebid.mechanism.rules import Rule


class BidOptions(Strict):
    dry_run: bool = Field(False, description="Store nothing, and show how the file is understood.")
    skip_invalid: bool = Field(False, description="Leave out invalid bids and list them, instead of refusing the file.")
    exclusive: bool = Field(False, description="Let at most one of a bidder's several bids win. New auctions only.")
    encoding: str | None = Field(None, max_length=40, description="The text's encoding, such as cp1252.")
    decimal_mark: Literal[".", ","] | None = None
    sheet: str | None = Field(None, max_length=200, description="The workbook's sheet that holds the bids.")
    capacity: str | None = Field(None, max_length=40, description="The capacity of every link of an SNDlib network.")

    def read_options(self, goods: bytes | None = None, name: str = ReadOptions.name) -> ReadOptions:
        reading = self.model_dump(include=BidOptions.model_fields.keys() - {"dry_run"})
        terms = self.model_dump(mode="json", exclude=set(BidOptions.model_fields), exclude_none=True)
        return ReadOptions(name=name, terms=terms, goods=goods, **reading)


class AuctionOptions(BidOptions):
    """Each of these terms replaces the file's own."""

    title: str | None = None
    currency: str | None = None
    decimals: int | None = None
    rule: Rule | None = None
    max_bundle_size: int | None = None
    max_quantity: int | None = None
    closes_at: str | None = None
    disclosure: Disclosure | None = None
