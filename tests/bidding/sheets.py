"""Auctions, bids and filled-in bid sheets for the tests of entering a bid."""

import io

import openpyxl

from tests.support import CASES

ID = "5f1c9a7e03b24d6680aa41c2"
ODD_NAMES = [
    "a; b",
    '5" pipe',
    "2 x North",
    "North",
    "north",
    " padded",
    "=1+1",
    "007",
    "_x0041_",
    "Zoë, Å",
    "<r>x</r>",
]

LANES = [
    {"name": "Oslo-Rome", "supply": 1200, "reserve": "2000", "description": "Chilled"},
    {"name": "Rome-Oslo", "supply": 80, "reserve": "1900"},
    {"name": "Depot", "reserve": "50000"},
]
TENDER = {"title": "Freight", "direction": "buy", "currency": "EUR", "goods": LANES}
SALE = {"title": "Berths", "decimals": 3, "goods": [{"name": "North"}, {"name": "Crane", "supply": 3, "reserve": "1"}]}
NETWORK = {"title": "Net", "network": CASES["network-detour"]["auction"]["network"]}
ODD = {"title": "=Odd", "rule": "optimal", "decimals": 0, "goods": [{"name": name, "supply": 9} for name in ODD_NAMES]}

CELLS = {
    "Lots": {"F2": 1450.5, "G2": 1000, "H2": 30, "F3": "1,200.00", "F4": 42000},
    "Packages": {"A2": "oslo-rome; 2 x Rome-Oslo", "B2": 3600, "C2": "round", "D2": 40},
    "Capacity": {"A2": 1050, "A4": 60, "B4": "Rome-Oslo"},
    "Discounts": {"A2": 150, "B2": 2.5},
}
BID = {
    "offers": [
        {"bundle": {"Oslo-Rome": 1}, "value": "1450.50", "group": None, "up_to": 1000, "at_least": 30},
        {"bundle": {"Rome-Oslo": 1}, "value": "1200.00", "group": None, "up_to": 80},
        {"bundle": {"Depot": 1}, "value": "42000.00", "group": None},
        {"bundle": {"Oslo-Rome": 1, "Rome-Oslo": 2}, "value": "3600.00", "group": "round", "up_to": 40},
    ],
    "limits": [{"at_most": 1050}, {"goods": ["Rome-Oslo"], "at_most": 60}],
    "discounts": [{"from": 150, "percent": "2.5"}],
}
"""What CELLS say in the sheet of TENDER."""


def filled(workbook, cells=CELLS, change=None):
    """The workbook with these cells typed in, as another program saves it. `change` may do anything else to it."""
    book = openpyxl.load_workbook(io.BytesIO(workbook))
    for tab, typed in cells.items():
        for address, value in typed.items():
            book[tab][address] = value
    if change:
        change(book)
    book.save(out := io.BytesIO())
    return out.getvalue()


def typing(tab, address, value, **style):
    def change(book):
        book[tab][address] = value
        for name, each in style.items():
            setattr(book[tab][address], name, each)

    return change


def sorting(book, first_row=2, columns=slice(None)):
    """Turns the rows of the lots upside down."""
    rows = [row[columns] for row in book["Lots"].iter_rows(min_row=first_row)]
    for row, values in zip(rows, [[each.value for each in row] for row in reversed(rows)], strict=True):
        for each, value in zip(row, values, strict=True):
            each.value = value


def filtering(book):
    book["Lots"].auto_filter.add_filter_column(1, ["Depot"])
    for row in (2, 3):
        book["Lots"].row_dimensions[row].hidden = True


def rearranging(book):
    book["Lots"].insert_cols(6)
    book["Lots"]["F1"], book["Lots"]["F2"] = "Our cost", 999
    book["Lots"].insert_rows(1, 2)
    book["Lots"]["A1"] = "Draft for the board"
    book.create_sheet("Our sums", 0)["A1"] = 5


HARMLESS = {
    "sorted": sorting,
    "sorted with its headings": lambda book: sorting(book, first_row=1),
    "filtered": filtering,
    "rearranged": rearranging,
    "percent format": typing("Discounts", "B2", 0.025, number_format="0.0%"),
    "binary noise": typing("Lots", "F2", 1450.5000000000002),
    "thousands as text": typing("Lots", "G2", "1,000"),
}
FAULTY = {
    'sheet "Lots", cell F3: The cost is above the ceiling': typing("Lots", "F3", 1901),
    'sheet "Lots", cell F2: An amount in this auction must have at most 2': typing("Lots", "F2", 1.455),
    'sheet "Lots", cell F2: This could be 1.45 or 1450': typing("Lots", "F2", "1,450"),
    'sheet "Lots", cell F2: Give a price': typing("Lots", "F2", None),
    'sheet "Lots", cell G2: Give a whole number': typing("Lots", "G2", 1.125),
    'sheet "Lots", cell H2: The minimum': typing("Lots", "H2", 1001),
    'sheet "Lots", cell F4: This formula has no saved result': typing("Lots", "F4", "=6*7000"),
    'sheet "Lots", cell F4: This cell holds the spreadsheet error': typing("Lots", "F4", "#DIV/0!"),
    'sheet "Lots", cell F4: This cell holds a date': typing("Lots", "F4", 42000, number_format="yyyy-mm-dd"),
    'sheet "Lots", cell F4: This cell is struck': typing("Lots", "F4", 5, font=openpyxl.styles.Font(strike=True)),
    'sheet "Lots", cell A9: This row has figures, but not the number of a lot': typing("Lots", "F9", 5),
    'sheet "Lots", cell A3: Lot 1 is filled in on row 2 too': typing("Lots", "A3", 1),
    'sheet "Lots", cell D3: This cell of lot 2 was issued as "80"': typing("Lots", "D3", 90),
    'sheet "Lots", cell B2: This cell of lot 1 was issued as': lambda book: sorting(book, columns=slice(1, 2)),
    'sheet "Lots": The heading "Up to" is missing': typing("Lots", "G1", "Volume"),
    'sheet "Lots", cell G1: Two columns are headed "Up to"': typing("Lots", "J1", "Up to"),
    'sheet "Packages", cell A2: No lot is named "Paris"': typing("Packages", "A2", "Depot; Paris"),
    'sheet "Capacity", cell A4: Give a number of units': typing("Capacity", "A4", None),
    'sheet "Discounts", cell B2: Give a percentage above 0': typing("Discounts", "B2", 100),
    'The tab "Discounts" is missing': lambda book: book.remove(book["Discounts"]),
    "This is not a bid sheet from Truebid": lambda book: book.remove(book["Start"]),
}
"""Changes to the filled-in sheet of TENDER, by the start of the refusal that each must get."""
