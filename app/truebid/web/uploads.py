"""The options of an import, from a query or a form."""

from typing import Literal

from pydantic import Field

from truebid.domain.terms import Strict, TermOptions
from truebid.formats.parsed import ReadOptions
from truebid.formats.sheets.model import parse_columns, parse_reading


class BidOptions(Strict):
    dry_run: bool = Field(False, description="Store nothing, and show how the file is understood.")
    replace: bool = Field(False, description="Replace the bids that were imported before for the same bidders.")
    skip_invalid: bool = Field(False, description="Leave out invalid bids and list them, instead of refusing the file.")
    exclusive: bool = Field(False, description="Let at most one of a bidder's several bids win.")
    encoding: str | None = Field(None, max_length=40, description="The text's encoding, such as cp1252.")
    decimal_mark: Literal[".", ","] | None = None
    sheet: str | None = Field(None, max_length=200, description="The workbook's sheet that holds the bids.")
    capacity: str | None = Field(None, max_length=40, description="The capacity of every link of an SNDlib network.")
    column: list[str] = Field([], max_length=200, description="A heading and its role, such as Gebot=price.")
    reading: str | None = Field(None, description="A saved reading, as JSON. The other options go before it.")
    as_shown: bool = Field(False, description="Take a workbook's numbers as their cells show them.")
    leave_out: list[int] = Field([], max_length=200, description="The number of a row that is no bid.")

    def read_options(self, goods: bytes | None = None, name: str = ReadOptions.name) -> ReadOptions:
        return ReadOptions(
            name=name,
            terms=self.terms() if isinstance(self, TermOptions) else {},
            goods=goods,
            capacity=self.capacity,
            encoding=self.encoding,
            decimal_mark=self.decimal_mark,
            sheet=self.sheet,
            skip_invalid=self.skip_invalid,
            exclusive=self.exclusive,
            columns=parse_columns(self.column),
            reading=parse_reading(self.reading) if self.reading else None,
            as_shown=self.as_shown,
            leave_out=tuple(self.leave_out),
        )


class AuctionOptions(TermOptions, BidOptions):
    """The options of an upload that makes a new auction. Each of these terms replaces the file's own."""

    draft: bool = Field(False, description="Make the auction a draft, which can be edited until it is opened.")
