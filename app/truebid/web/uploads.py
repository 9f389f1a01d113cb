"""The options of an import, from a query or a form."""

from collections.abc import Sequence
from typing import Literal

from pydantic import Field

from truebid.domain.terms import Strict, TermOptions
from truebid.formats.parsed import ReadOptions
from truebid.formats.sheets.model import parse_columns, parse_reading, parse_rows


class BidOptions(Strict):
    dry_run: bool = Field(False, description="Store nothing, and show how the file is understood.")
    replace: bool = Field(False, description="Replace the bids that were imported before for the same bidders.")
    remove_missing: bool = Field(False, description="With replace, remove the imported bidders that the file lacks.")
    skip_placed: bool = Field(False, description="Leave out and list those who have bid or withdrawn themselves.")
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
    row: list[str] = Field([], max_length=200, description="A doubtful row and its role: 7=keep or 9=package.")
    zero: Literal["none", "free"] | None = Field(None, description="Whether a price of 0 is no offer, or a free one.")
    bidder: str | None = Field(None, max_length=200, description="The bidder of a sheet that names none.")
    invite: bool = Field(False, description="Give the bidders the addresses in the sheet's Email column.")

    def read_options(
        self, goods: bytes | None = None, name: str = ReadOptions.name, files: Sequence[tuple[str, bytes]] = ()
    ) -> ReadOptions:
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
            rows=parse_rows(self.row),
            zero=self.zero,
            bidder=self.bidder,
            invite=self.invite,
            files=files,
        )


class AuctionOptions(TermOptions, BidOptions):
    """The options of an upload that makes a new auction. Each of these terms replaces the file's own."""

    draft: bool = Field(False, description="Make the auction a draft, which can be edited until it is opened.")
