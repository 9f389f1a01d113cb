"""A cleared auction as a CSV file or a workbook, written as its outcomes are read."""

import codecs
import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain, count, islice
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

from xlsxwriter import Workbook

from truebid.domain.catalog import Catalog
from truebid.domain.record import Record
from truebid.domain.strict_json import Document

Value = str | int | float | Decimal | None
"""An amount of money is a Decimal."""

SHEET_ROWS = 1_048_576
_CELL_LENGTH = 32_767
_EXACT_DIGITS = 15
_CHUNK = 1000
_WIDTHS = {"Bidder": 24, "Bundle": 32, "Path": 28, "Explanation": 90, "Receipt": 66, "Term": 20, "Setting": 66}


def csv_chunks(catalog: Catalog, record: Record) -> Iterator[bytes]:
    return csv_of(chain([_outcome_headings(catalog)], (_outcome_row(catalog, each) for each in record.outcomes)))


def csv_of(rows: Iterable[Sequence[Value]]) -> Iterator[bytes]:
    """In the form that Excel takes for UTF-8. Text that would run as a formula gets an apostrophe."""
    yield codecs.BOM_UTF8
    rows = iter(rows)
    while chunk := list(islice(rows, _CHUNK)):
        text = io.StringIO()
        csv.writer(text).writerows(map(_csv_cell, row) for row in chunk)
        yield text.getvalue().encode()


def _csv_cell(value: Value) -> Value:
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return value


def write_workbook(catalog: Catalog, record: Record, out: BinaryIO) -> None:
    """The summary, the outcomes, the goods and the certificate. An amount too long for a number is written as text."""
    with TemporaryDirectory(prefix="truebid-") as scratch:
        book = _Book(Workbook(out, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}))
        book.add("Summary", ("Term", "Setting"), _summary(record), align="left")
        book.add("Outcomes", _outcome_headings(catalog), (_outcome_row(catalog, each) for each in record.outcomes))
        if network := record.auction.get("network"):
            book.add("Links", ("Link", "Source", "Target", "Capacity", "Load", "Price"), _links(network, record))
            if record.result["node_sold"]:
                book.add("Nodes", ("Node", "Capacity", "Load", "Price"), _nodes(network, record))
        else:
            book.add("Goods", ("Good", "Supply", "Reserve", "Reference price", "Sold", "Price"), _goods(record))
        book.add("Certificate", ("Term", "Setting"), _certificate(record), align="left")
        book.workbook.close()


class _Book:
    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._heading = workbook.add_format({"bold": True, "bottom": 1})
        self._styles: dict[tuple[str, str], Any] = {}

    def add(self, name: str, headings: Sequence[str], rows: Iterable[Sequence[Value]], align: str = "") -> None:
        """Rows that do not fit go on to sheets numbered from 2."""
        rows = iter(rows)
        ahead = list(islice(rows, 1))
        for part in count(1):
            sheet = self.workbook.add_worksheet(name if part == 1 else f"{name} {part}")
            sheet.freeze_panes(1, 0)
            for column, heading in enumerate(headings):
                sheet.set_column(column, column, _WIDTHS.get(heading, 16))
                sheet.write_string(0, column, heading, self._heading)
            for row, values in enumerate(islice(chain(ahead, rows), SHEET_ROWS - 1), 1):
                for column, value in enumerate(values):
                    self._write(sheet, row, column, value, align)
            if not (ahead := list(islice(rows, 1))):
                return

    def _write(self, sheet: Any, row: int, column: int, value: Value, align: str) -> None:
        if isinstance(value, Decimal):
            whole, _, fraction = f"{value:f}".partition(".")
            if len((whole + fraction).strip("0")) <= _EXACT_DIGITS:
                sheet.write_number(row, column, value, self._style(f"#,##0.{'0' * len(fraction)}".rstrip("."), align))
            else:
                sheet.write_string(row, column, f"{value:f}", self._style("@", align or "right"))
        elif isinstance(value, str):
            text = value if len(value) <= _CELL_LENGTH else value[: _CELL_LENGTH - 3] + "..."
            if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own markup
                sheet.write_rich_string(row, column, text[0], text[1], text[2:])
            else:
                sheet.write_string(row, column, text, self._style("@", align))
        elif value is not None:
            sheet.write_number(row, column, value, self._style("General", align))

    def _style(self, pattern: str, align: str) -> Any:
        if (pattern, align) not in self._styles:
            self._styles[pattern, align] = self.workbook.add_format({"num_format": pattern, "align": align})
        return self._styles[pattern, align]


def _outcome_headings(catalog: Catalog) -> Sequence[str]:
    ask, route = (("Source", "Target", "Demand"), ("Path",)) if catalog.terms.network else (("Bundle",), ())
    return ("Bidder", *ask, "Value", "Won", "Payment", "Critical value", *route, "Explanation", "Receipt")


def _outcome_row(catalog: Catalog, outcome: Document) -> Sequence[Value]:
    if catalog.terms.network:
        ask, route = [outcome["source"], outcome["target"], outcome["demand"]], ["; ".join(outcome["path"] or ())]
    else:
        ask, route = [catalog.in_words(outcome)], []
    value, payment, critical = (_money(outcome[field]) for field in ("value", "payment", "critical_value"))
    won = "yes" if outcome["won"] else "no"
    return (outcome["bidder"], *ask, value, won, payment, critical, *route, outcome["explanation"], outcome["receipt"])


def _summary(record: Record) -> Iterator[Sequence[Value]]:
    auction, result = record.auction, record.result
    yield from (("Title", auction["title"]), ("Auction", auction["id"]), ("Rule", auction["rule"]))
    if auction["currency"]:
        yield "Currency", auction["currency"]
    yield from (("Bids", result["bids"]), ("Winners", result["winners"]))
    yield from (("Welfare", _money(result["welfare"])), ("Revenue", _money(result["revenue"])))
    yield "Record digest", result["record_digest"]


def _goods(record: Record) -> Iterator[Sequence[Value]]:
    for good in record.auction["goods"]:
        name, terms = good["name"], (good["supply"], _money(good["reserve"]), _money(good["reference_price"]))
        yield name, *terms, record.result["sold"][name], _money(record.certificate["prices"][name])


def _links(network: Document, record: Record) -> Iterator[Sequence[Value]]:
    for link in network["links"]:
        name, terms = link["name"], (link["source"], link["target"], link["capacity"])
        yield name, *terms, record.result["sold"][name], _money(record.certificate["prices"][name])


def _nodes(network: Document, record: Record) -> Iterator[Sequence[Value]]:
    for name, capacity in ((node["name"], node["capacity"]) for node in network["nodes"] if node["capacity"]):
        yield name, capacity, record.result["node_sold"][name], _money(record.certificate["node_prices"][name])


def _certificate(record: Record) -> Iterator[Sequence[Value]]:
    certificate = record.certificate
    yield from (("Welfare", _money(certificate["welfare"])), ("Upper bound", _money(certificate["upper_bound"])))
    yield from (("Ratio", certificate["ratio"]), ("Efficiency", certificate["efficiency"]))
    yield from (("Guarantee", certificate["guarantee"] or "none"), ("Method", certificate["method"]))
    yield "Prices", f"In the Price column of the sheet {'Links' if record.auction.get('network') else 'Goods'}"


def _money(amount: str | None) -> Decimal | None:
    return None if amount is None else Decimal(amount)
