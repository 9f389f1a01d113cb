import codecs
import csv
import io
import json

import pytest

from tests.formats.books import bids, bids_of, parts_of, read
from tests.formats.test_table_files import sheets_of
from tests.support import ROOT
from truebid.formats import export, table_files
from truebid.offline import clear_file

NAMES = ["=1+1", "+Plus", "-Minus", "@At", 'Café "Süd", Ltd', "007", "<r>rich</r>"]
AUCTION = {
    "title": "=Title",
    "goods": [{"name": "=A", "supply": 6, "reserve": "0.10"}],
    "bids": [{"bidder": name, "bundle": ["=A"], "value": f"999999999999{at}.99"} for at, name in enumerate(NAMES)],
}


def cleared(data):
    result = clear_file(read(data), 10)
    return result.file.catalog, result.record(explained=True)


def workbook(data):
    out = io.BytesIO()
    export.write_workbook(*cleared(data), out)
    return out.getvalue()


def test_the_csv_has_a_bom_exact_money_and_no_formulas():
    data = b"".join(export.csv_chunks(*cleared(json.dumps(AUCTION))))
    assert data.startswith(codecs.BOM_UTF8) and data.count(b"\r\n") == len(NAMES) + 1
    rows = list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))
    assert [row["Bidder"] for row in rows] == [f"'{name}" for name in NAMES[:4]] + NAMES[4:]
    assert [row["Value"] for row in rows] == [bid["value"] for bid in AUCTION["bids"]]
    assert [(row["Won"], row["Payment"]) for row in rows] == [("no", "0.00")] + [("yes", "9999999999990.99")] * 6
    assert {row["Bundle"] for row in rows} == {"'=A"}


def test_the_workbook_has_four_sheets_exact_money_and_no_formulas():
    data = workbook(json.dumps(AUCTION))
    sheets = sheets_of(data)
    assert list(sheets) == ["Summary", "Outcomes", "Goods", "Certificate"]
    assert [row[0] for row in sheets["Outcomes"][1:]] == NAMES
    assert [repr(row[2]) for row in sheets["Outcomes"][1:]] == [bid["value"] for bid in AUCTION["bids"]]
    assert sheets["Goods"][1][:5] == ["=A", 6, 0.1, "", 6]
    summary = dict(sheets["Summary"])
    assert (summary["Title"], summary["Revenue"]) == ("=Title", "59999999999945.94")
    assert dict(sheets["Certificate"])["Welfare"] == "59999999999966.94"
    assert not any(b"<f>" in part for part in parts_of(data).values())


def test_a_network_has_paths_links_and_nodes():
    sheets = sheets_of(workbook((ROOT / "examples" / "vertex-disjoint.json").read_bytes()))
    assert list(sheets) == ["Summary", "Outcomes", "Links", "Nodes", "Certificate"]
    assert dict(zip(*sheets["Outcomes"][:2], strict=True))["Path"] == "West-Crossing; Crossing-East"


def test_outcomes_past_the_last_row_go_on_to_another_sheet(monkeypatch):
    monkeypatch.setattr(table_files, "SHEET_ROWS", 5)
    sheets = sheets_of(workbook(json.dumps(AUCTION)))
    assert [row[0] for name in ("Outcomes", "Outcomes 2") for row in sheets[name][1:]] == NAMES


@pytest.mark.slow
def test_a_workbook_of_outcomes_reads_back_as_its_auction():
    for name in ("harbour.json", "bandwidth.json"):
        data = (ROOT / "examples" / name).read_bytes()
        assert bids_of(read(workbook(data))) == bids(data)


def test_a_tender_has_a_row_for_each_offer_and_the_payment_on_the_winning_row():
    lots = [{"name": name, "reserve": "100"} for name in "AB"]
    offers = [{"bundle": [name], "value": value, "group": "=either"} for name, value in (("A", "70"), ("B", "60"))]
    tender = {"title": "T", "direction": "buy", "goods": lots, "bids": [{"bidder": "x", "offers": offers}]}
    sheets = sheets_of(workbook(json.dumps(tender)))
    assert [row[:6] for row in sheets["Outcomes"]] == [
        ["Supplier", "Bundle", "Group", "Cost", "Won", "Payment"],
        ["x", "A", "=either", 70, "no", 0],
        ["x", "B", "=either", 60, "yes", 100],
    ]
    assert (
        sheets["Goods"][0][:3] == ["Good", "Wanted", "Ceiling"] and dict(sheets["Summary"])["Paid to suppliers"] == 100
    )


def test_each_sheet_prints_one_page_wide_and_the_certificates_prices_are_named_so():
    data = workbook((ROOT / "examples" / "harbour.json").read_bytes())
    pages = [part for name, part in parts_of(data).items() if name.startswith("xl/worksheets/sheet")]
    assert len(pages) == 4 and all(b'fitToPage="1"' in page and b'fitToHeight="0"' in page for page in pages)
    assert sheets_of(data)["Goods"][0][-1] == "Certificate price"
