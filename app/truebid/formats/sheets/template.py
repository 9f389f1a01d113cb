"""A workbook to fill in. As written it holds a small auction, which clears."""

from collections.abc import Sequence
from typing import BinaryIO

from xlsxwriter import Workbook

_Sheets = dict[str, Sequence[Sequence[str | int | None]]]

_GOODS: _Sheets = {
    "Bids": [
        ("Bidder", "Bundle", "Price"),
        ("Ada", "North; South", 150),
        ("Ben", "North", 90),
        ("Cleo", "2 x Storage; South", 120),
        ("Dev", "Storage", 25),
    ],
    "Goods": [
        ("Good", "Supply", "Reserve", "Reference price"),
        ("North", 1, 0, None),
        ("South", 1, 0, None),
        ("Storage", 3, 10, None),
    ],
    "Help": [
        ("Replace the examples on the other sheets, save, and run: truebid clear FILE",),
        ("Bids: one row for each bidder, in order of arrival. Of two equal bids, the earlier wins.",),
        ("Bundle: the goods that the bidder wants, all or none, as in North; South or 2 x Storage; South.",),
        ("Price: the most that the bidder would pay for the whole bundle. A winner often pays less.",),
        ("Goods: one row for each good. Supply is the number of units, and is 1 if left empty.",),
        ("Reserve: the least that one unit sells for. Reference price: only for the reference-price rule.",),
    ],
}
_NETWORK: _Sheets = {
    "Bids": [
        ("Bidder", "Source", "Target", "Demand", "Price"),
        ("Ada", "Oslo", "Rome", 6, 150),
        ("Ben", "Oslo", "Paris", 8, 90),
        ("Cleo", "Paris", "Rome", 5, 120),
        ("Dev", "Oslo", "Rome", 7, 60),
    ],
    "Links": [
        ("Link", "Source", "Target", "Capacity", "Directed"),
        ("Oslo-Paris", "Oslo", "Paris", 10, "no"),
        ("Paris-Rome", "Paris", "Rome", 10, "no"),
        ("Oslo-Rome", "Oslo", "Rome", 8, "no"),
    ],
    "Nodes": [("Node", "Capacity"), ("Oslo", None), ("Paris", None), ("Rome", None)],
    "Help": [
        ("Replace the examples on the other sheets, save, and run: truebid clear FILE",),
        ("Bids: one row for each bidder, in order of arrival. Of two equal bids, the earlier wins.",),
        ("Demand: the capacity that the bidder wants, along one path from the source to the target.",),
        ("Price: the most that the bidder would pay for all of it. A winner often pays less.",),
        ("Links: one row for each link. Directed is yes on every row or no on every row.",),
        ("Nodes: optional. A node's capacity limits all that starts at it, ends at it or passes through it.",),
    ],
}
_AMOUNTS = ("Price", "Reserve", "Reference price")
_COUNTS = ("Supply", "Demand", "Capacity")


def write_template(out: BinaryIO, network: bool = False) -> None:
    with Workbook(out, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        # Columns of names are text, so that a spreadsheet does not turn 01 into a number or 1-2 into a date.
        text, count, amount = (book.add_format({"num_format": form}) for form in ("@", "#,##0", "#,##0.00#######"))
        for name, (headings, *rows) in (_NETWORK if network else _GOODS).items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            for column, heading in enumerate(headings):
                style = amount if heading in _AMOUNTS else count if heading in _COUNTS else text
                sheet.set_column(column, column, 100 if name == "Help" else 22, style)
            sheet.write_row(0, 0, headings, bold)
            for row, cells in enumerate(rows, 1):
                sheet.write_row(row, 0, cells)
