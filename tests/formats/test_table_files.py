"""Text stays text in the files that we write, and Excel's limits hold."""

import csv
import io
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from tests.formats.books import parts_of
from truebid.formats import table_files
from truebid.formats.table_files import Column, Table, csv_of, csv_of_columns, text_column, workbook_of


def sheets_of(data):
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def cells_of(data, separator=","):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""), delimiter=separator))


def rows_of(letters):
    return st.lists(st.lists(st.text(letters, max_size=6), min_size=2, max_size=2), min_size=1, max_size=3)


@pytest.mark.slow
@given(rows_of('x=+-@,;|\t\r\n" \xa0'))
def test_no_cell_starts_a_formula_under_any_usual_separator_and_only_apostrophes_are_added(rows):
    data = b"".join(csv_of(rows))
    for separator in ",;\t|":
        assert not [cell for row in cells_of(data, separator) for cell in row if cell.lstrip()[:1] in set("=+-@")]
    assert [[cell.replace("'", "") for cell in row] for row in cells_of(data)] == rows


@pytest.mark.slow
@given(rows_of('x=-,;|\t" '))
def test_columns_are_written_as_rows_are(rows):
    assert csv_of_columns(list(zip(*rows, strict=True))) == b"".join(csv_of(rows))[3:]


def test_ordinary_text_and_numbers_are_left_alone():
    row = ["Oslo - Rome", "a@example.com", "North; South", "C++, Ltd", Decimal("-1.50"), -3, None]
    assert cells_of(b"".join(csv_of([row, ["x;=40+2;"]]))) == [[*row[:4], "-1.50", "-3", ""], ["x;'=40+2;"]]


@pytest.mark.parametrize("letter", ["x", "\U0001f69a"])
def test_text_too_long_for_a_cell_is_cut_and_says_so(letter):
    units = len(letter.encode("utf-16-le")) // 2
    fits, long = letter * (32_767 // units), letter * (32_767 // units + 1)
    in_book = sheets_of(workbook_of([Table("T", [text_column("Text")], [[fits], [long]])]))["T"][1:]
    in_csv = cells_of(b"".join(csv_of([[fits], [long]])))
    assert in_book == in_csv == cells_of(csv_of_columns([[fits, long]]))
    (whole,), (cut,) = in_book
    assert whole == fits and cut.endswith(table_files.CUT_SHORT) and len(cut.encode("utf-16-le")) <= 2 * 32_767


def test_any_name_makes_a_sheet_and_any_table_goes_on_past_the_last_row(monkeypatch):
    monkeypatch.setattr(table_files, "SHEET_ROWS", 3)
    names = ["'A/B: [c]?'", "a b   c", "History", "", "x" * 40]
    sheets = sheets_of(workbook_of(Table(name, [Column("=n")], [[1], [2], [10**15 + 1]]) for name in names))
    assert list(sheets)[:4] == ["A B   c", "A B   c 2", "a b   c 3", "a b   c 4"] and max(map(len, sheets)) == 31
    assert list(sheets.values()) == [[["=n"], [1], [2]], [["=n"], ["1000000000000001"]]] * len(names)


@pytest.mark.filterwarnings("error")  # XlsxWriter only warns of a header that is too long, and leaves it out
def test_a_caption_is_printed_as_it_is_and_fits_a_header():
    parts = parts_of(workbook_of(Table("T", [Column("n")], [], caption) for caption in ("R&D &F", "&" * 200)))
    assert b">&amp;LR&amp;&amp;D &amp;&amp;F<" in parts["xl/worksheets/sheet1.xml"]
    assert b">&amp;L" + b"&amp;" * 234 + b"...<" in parts["xl/worksheets/sheet2.xml"]


def test_a_table_wider_than_a_sheet_is_refused_and_not_cut():
    with pytest.raises(ValueError, match="16,384 columns"):
        workbook_of([Table("T", [Column("n")] * 16_385, [])])
