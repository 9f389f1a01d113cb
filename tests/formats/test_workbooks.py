import io
import struct
import zipfile
from datetime import date

import pytest

from tests.formats.books import bids, ods, parts_of, read, refusal, rewritten, selling, xlsx, zipped
from truebid.limits import MAX_IMPORT_BYTES, MEGABYTE

HEADER = ("Bidder", "Bundle", "Price")
BIDS = [HEADER, ("x", "A", 10)]
GOODS = [("Good", "Supply"), ("A", 3)]
MATRIX = [("Bidder", "Price", "A", "B"), ("x", 10, 1)]
both = pytest.mark.parametrize("book", [xlsx, ods])


def hide(name):
    def touch(book):
        book.worksheets()[-1].activate()
        book.get_worksheet_by_name(name).hide()

    return touch


@pytest.mark.slow
@both
def test_binary_floats_are_read_as_they_were_typed(book):
    prices = [0.1 + 0.2, 1.1 * 3, 1000.1 - 1000, 1.125, 999_999_999_999.0]
    values = [value for *_, value in bids(book({"S": [HEADER, *((f"b{p}", "A", p) for p in prices)]}))]
    assert values == ["0.300", "3.300", "0.100", "1.125", "999999999999.000"]
    assert refusal(book({"S": [HEADER, ("x", "A", 1 / 3)]})).code == "too_many_decimals"


@pytest.mark.slow
@both
def test_names_that_a_workbook_holds_as_numbers_match_their_text(book):
    sheets = {"Bids": [HEADER, (7, 101, 5), (8, "101; 2.5", 5)], "Goods": [("Good",), (101,), (2.5,)]}
    assert bids(book(sheets)) == [("7", {"101": 1}, "5.00"), ("8", {"101": 1, "2.5": 1}, "5.00")]
    assert bids(book({"S": [("Bidder", 1, 2, "Price"), ("x", 0, 1, 5)]})) == [("x", {"2": 1}, "5.00")]


@pytest.mark.slow
@both
def test_sheets_are_told_by_their_headers_and_errors_name_them(book):
    file = read(book({"Cover": [("Welcome",)], "Empty": [], "Two": GOODS, "One": BIDS}))
    assert file.catalog.resources[0].supply == 3 and '"Cover"' in file.notes[0]
    away = [(), (), *(("", "", *row) for row in (HEADER, ("x", "A", "ten")))]
    assert refusal(book({"Spring": away})).place == 'sheet "Spring", row 4, column E (Price)'


@pytest.mark.slow
def test_several_sheets_of_bids_need_the_option():
    data = xlsx({"May": BIDS, "June": [HEADER, ("y", "A", 1)]})
    assert refusal(data).code == "ambiguous_file" and refusal(data).remedy.option == "sheet"
    assert read(data, sheet="june").bidders == ["y"]
    assert 'it has "May", "June"' in refusal(data, sheet="July").reason
    assert refusal(xlsx({"Bids": BIDS, "Old": GOODS, "New": GOODS})).code == "ambiguous_file"


@pytest.mark.slow
def test_hidden_sheets_and_rows_are_never_read_or_dropped_silently():
    data = xlsx({"Old": [HEADER, ("y", "A", 1)], "New": BIDS}, hide("Old"))
    assert read(data).bidders == ["x"] and '"Old"' in read(data).warnings[0]
    assert read(data, sheet="Old").bidders == ["y"]
    assert "hidden sheet" in refusal(xlsx({"Old": BIDS, "Goods": GOODS}, hide("Old"))).reason
    assert "hidden" in read(xlsx({"Goods": GOODS, "Bids": BIDS}, hide("Goods"))).warnings[0]
    filtered = xlsx({"Bids": BIDS}, lambda book: book.worksheets()[0].set_row(1, options={"hidden": True}))
    assert "hidden rows" in read(filtered).warnings[0]


@pytest.mark.slow
def test_a_sheet_whose_header_is_not_understood_does_not_just_vanish():
    assert 'sheet "Goods"' in refusal(xlsx({"Bids": BIDS, "Goods": [("Ware", "Menge"), ("A", 3)]})).place
    assert '"Berth"' in refusal(xlsx({"Bids": BIDS, "Berths": [("Berth", "Supply"), ("A", 3)]})).reason
    assert "no price column" in refusal(xlsx({"S": [("Bidder", "Bundle", "Hinta")], "Goods": GOODS})).reason
    assert "No header row" in refusal(xlsx({"Bids": [("x", "A", 10)], "Goods": GOODS})).reason


def test_a_note_beside_the_table_is_passed_over_with_a_warning():
    file = read(xlsx({"S": [HEADER, ("x", "A", 10, "", "call back")]}))
    assert file.warnings == ['Cells under no heading were not read: sheet "S", row 2, column E.']


def formula(result):
    return xlsx({"S": MATRIX}, lambda book: book.worksheets()[0].write_formula("D2", "=1+1", None, result))


def styled(**formats):
    def touch(book):
        for cell, pattern in formats.items():
            book.worksheets()[0].write_number(cell, 1, book.add_format({"num_format": pattern}))

    return xlsx({"S": [*BIDS, ("y", "A", 10)]}, touch)


def ods_cell(attributes, text=""):
    return f"<table:table-cell {attributes}>{text and f'<text:p>{text}</text:p>'}</table:table-cell>".encode()


def test_a_formula_gives_its_saved_result():
    assert bids(formula(2), selling("A", "B"))[0][1] == {"A": 1, "B": 2}
    empty_text = rewritten(formula("text"), b"<v>text</v>", b"<v></v>")
    assert bids(empty_text, selling("A", "B"))[0][1] == {"A": 1}


ODS_ERROR = 'table:formula="of:=1/0" office:value-type="string" office:string-value="" calcext:value-type="error"'
UNREADABLE = {
    "error": (formula("#DIV/0!"), "#DIV/0!"),
    "unsaved": (rewritten(formula(2), b"<v>2</v></c></row>", b"</c></row>"), "no saved result"),
    "unsaved, with an empty value": (
        rewritten(formula(2), b"<v>2</v></c></row>", b"<v/></c></row>"),
        "no saved result",
    ),
    "never calculated": (formula(0), "no saved result"),
    "date": (xlsx({"S": [MATRIX[0], (*MATRIX[1], date(2031, 1, 2))]}), "date"),
    "ods error": (ods({"S": [MATRIX[0], (*MATRIX[1], ods_cell(ODS_ERROR, "#DIV/0!"))]}), "#DIV/0!"),
    "ods unsaved": (ods({"S": [MATRIX[0], (*MATRIX[1], ods_cell('table:formula="of:=1+1"'))]}), "no saved result"),
    "ods percentage": (
        ods({"S": [MATRIX[0], (*MATRIX[1], ods_cell('office:value-type="percentage" office:value="1"'))]}),
        "percentage",
    ),
}


@pytest.mark.parametrize("kind", UNREADABLE)
def test_a_cell_that_cannot_be_read_is_not_taken_for_an_empty_one(kind):
    data, message = UNREADABLE[kind]
    fault = refusal(data, selling("A", "B"))
    assert fault.place == 'sheet "S", row 2, column D (B)' and message in fault.reason


def test_a_date_or_a_boolean_is_no_price_and_a_date_is_no_bundle():
    faults = refusal(xlsx({"S": [HEADER, ("x", "A", True), ("y", date(2031, 1, 2), 1), ("z", "A", date(2031, 1, 2))]}))
    assert [fault.place[11:] for fault in faults.each()] == [
        "row 2, column C (Price)",
        "row 3, column B (Bundle)",
        "row 4, column C (Price)",
    ]


@pytest.mark.slow
def test_a_number_format_can_make_a_percentage_or_a_second_currency():
    assert "percentage" in refusal(styled(C2="0%")).reason
    assert "percentage" in refusal(styled(C2="0.000%")).reason
    assert "one currency" in refusal(styled(C2="[$€-407] #,##0.00", C3='"$"#,##0.00')).reason
    assert read(styled(C2="[$€-407] #,##0.00", C3='0.00 "EUR"')).values == [100, 100]
    euros, pounds = (
        ods_cell(f'office:value-type="currency" office:currency="{code}" office:value="1"') for code in ("EUR", "GBP")
    )
    assert "one currency" in refusal(ods({"S": [HEADER, ("x", "A", euros), ("y", "A", pounds)]})).reason


def test_the_empty_rows_and_columns_that_pad_an_ods_sheet_cost_nothing():
    padding = b'<table:table-cell table:number-columns-repeated="16381"/>'
    rest = b'<table:table-row table:number-rows-repeated="1048574">%s</table:table-row>' % padding
    assert read(ods({"S": [(*HEADER, padding), (*BIDS[1], padding), rest]})).bidders == ["x"]


@pytest.fixture(scope="module")
def bomb():
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        parts = parts_of(xlsx({"S": BIDS}))
        sheet = parts.pop("xl/worksheets/sheet1.xml")
        for name, content in parts.items():
            archive.writestr(name, content)
        with archive.open("xl/worksheets/sheet1.xml", "w") as part:
            part.write(sheet)
            for _ in range(MAX_IMPORT_BYTES // MEGABYTE):
                part.write(b" " * MEGABYTE)
    return out.getvalue()


@pytest.mark.slow
def test_a_workbook_that_unpacks_past_the_limit_is_refused(bomb):
    fault = refusal(bomb)
    assert fault.code == "too_large" and "256 MB" in fault.reason


@pytest.mark.slow
def test_a_zip_header_that_understates_a_size_gets_no_further(bomb):
    lying = bytearray(bomb)
    struct.pack_into("<I", lying, bomb.rindex(b"PK\x01\x02") + 24, 2000)
    assert "damaged" in refusal(bytes(lying)).reason


ONE = b'<table:table-cell table:number-columns-repeated="16000" office:value-type="float" office:value="1"/>'
BLOATED = {
    "far-off cell": xlsx({"S": BIDS}, lambda book: book.worksheets()[0].write("XFD1048576", 1)),
    "repeats": ods({"S": [b'<table:table-row table:number-rows-repeated="1000000">%s</table:table-row>' % ONE]}),
    "far-off cell in a smaller rectangle": xlsx({"S": BIDS}, lambda book: book.worksheets()[0].write("ZZ100000", 1)),
    "one long text shared by many cells": xlsx({"S": [["a" * 32_000] * 100] * 200}),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", BLOATED)
def test_a_small_workbook_that_would_fill_the_memory_is_refused(kind):
    assert refusal(BLOATED[kind]).code == "too_large"


@pytest.mark.slow
def test_a_damaged_or_foreign_archive_is_a_clear_error_with_nothing_printed(capfd):
    data = xlsx({"S": BIDS})
    assert "damaged" in refusal(data[: len(data) // 2]).reason
    assert "damaged" in refusal(rewritten(data, b"<v>3</v>", b"<v>99999</v>")).reason
    assert "not an XLSX or ODS" in refusal(zipped({"word/document.xml": "<a/>"})).reason
    assert capfd.readouterr() == ("", "")
