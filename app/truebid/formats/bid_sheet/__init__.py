"""The bid sheet that Truebid issues: a workbook with an auction's lots locked, and cells for one bid."""

from truebid.formats.bid_sheet.layout import Layout, layout_of
from truebid.formats.bid_sheet.reading import MOST_BYTES, SheetBid, bid_in_book, is_bid_sheet, read_bid_sheet
from truebid.formats.bid_sheet.writing import write_bid_sheet

__all__ = [
    "MOST_BYTES",
    "Layout",
    "SheetBid",
    "bid_in_book",
    "is_bid_sheet",
    "layout_of",
    "read_bid_sheet",
    "write_bid_sheet",
]
