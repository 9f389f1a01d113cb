import csv
import unicodedata

import pytest

from tests.formats.books import bids, delimited, ods, read, refusal, selling, xlsx
from truebid.formats.sheets.numerals import read_amount
from truebid.refusals import Refusal

ROWS = [("Bidder", "Bundle", "Price"), ("Müller Café", "Kai Süd; 7", 1500.5), ("Øst AS", "7", 20)]
BIDS = [("Müller Café", {"Kai Süd": 1, "7": 1}, "1500.50"), ("Øst AS", {"7": 1}, "20.00")]
TEXT = delimited(ROWS)
FORMS = {
    **{
        name: TEXT.encode(name)
        for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "semicolons": delimited(ROWS, ";"),
    "tabs": delimited(ROWS, "\t"),
    "bars": delimited(ROWS, "|"),
    "sep line": "sep=;\n" + delimited(ROWS, ";"),
    "sep line with another separator": "sep=~\r\n" + delimited(ROWS, "~"),
    "crlf": TEXT.replace("\n", "\r\n"),
    "cr": TEXT.replace("\n", "\r"),
    "no last line end": TEXT.rstrip(),
    "all quoted": delimited(ROWS, quoting=csv.QUOTE_ALL),
    "spaces around quotes": delimited(ROWS, quoting=csv.QUOTE_ALL).replace('","', '" , "'),
    "title": "Harbour; spring, 2031\n\n" + TEXT,
    "title like a heading": "Lots\n" + TEXT,
    "title like CATS": "Bids 2031\n" + TEXT,
    "title like JSON": "[Draft] Bids\n" + TEXT,
    "code fence": f"```csv\n{TEXT}```\n",
    "empty rows": TEXT.replace("\n", "\n,,\n \n"),
    "empty columns": delimited([("", row[0], "", *row[1:], "") for row in ROWS]),
    "an index column": delimited([(number or "", *row) for number, row in enumerate(ROWS)]),
    "stray spaces": TEXT.replace(",", " ,\xa0 ").replace("Kai ", "Kai \xa0"),
    "another order": delimited([row[::-1] for row in ROWS]),
    "decimal commas": delimited(ROWS, ";").replace("1500.5", "1.500,50"),
    "decomposed accents": unicodedata.normalize("NFD", TEXT),
    "xlsx": xlsx({"Sheet1": ROWS}),
    "ods": ods({"Sheet1": ROWS}),
    "xlsx away from the corner": xlsx({"Sheet1": [(), ("", "Sale"), (), *(("", "", *row) for row in ROWS)]}),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("catalog", [None, selling("Kai Süd", "7")], ids=["new", "existing"])
def test_every_ordinary_form_gives_the_same_bids(form, catalog):
    assert bids(FORMS[form], catalog) == BIDS


@pytest.mark.slow
def test_the_format_is_told_from_the_content():
    assert [read(FORMS[form]).format for form in ("utf-8", "tabs", "xlsx", "ods")] == ["CSV", "TSV", "XLSX", "ODS"]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Société Générale d'Énergie", "Ação Marítima", "Größe & Söhne"]),
        ("cp1251", ["Северный порт", "Волжская торговая компания", "Балтийские линии"]),
        ("cp1251", ["Порт"]),
        ("cp1250", ["Żegluga Śląska", "Łódzkie Zakłady Mięsne", "Przedsiębiorstwo Połowów"]),
        ("cp932", ["さくら海運株式会社", "みなとコンテナサービス"]),
    ],
)
def test_a_windows_code_page_is_recognised_and_the_guess_is_shown(encoding, names):
    data = delimited([ROWS[0], *((name, "A", 1) for name in names)]).encode(encoding)
    file = read(data)
    assert file.bidders == names
    assert encoding in file.warnings[0] and file.warnings[0].remedy.option == "encoding"
    assert read(data, encoding=encoding).warnings == []


def test_code_pages_that_fit_equally_are_ambiguous_and_each_is_shown():
    fault = refusal(delimited([ROWS[0], ("上海港务集团", "A", 1)]).encode("gbk"))
    assert fault.code == "ambiguous_file" and 'gbk gives "上海港务集团"' in fault.reason


def test_a_stray_byte_in_utf8_is_placed_instead_of_garbling_the_rest():
    fault = refusal(TEXT.encode() + b"Caf\xe9,7,1\n")
    assert fault.place == "line 4" and fault.remedy.option == "encoding"


@pytest.mark.parametrize("encoding", ["klingon", "hex", "punycode", "a\0b"])
def test_an_encoding_that_does_not_exist_is_refused(encoding):
    assert "no encoding named" in refusal(TEXT, encoding=encoding).reason


def priced(*prices, separator=";"):
    return delimited([ROWS[0], *((f"b{number}", "A", price) for number, price in enumerate(prices))], separator)


@pytest.mark.parametrize(
    "price",
    [
        *("1500.5", "1500,5", "1,500.50", "1.500,50", "1 500,50", "1\u202f500,5", "1'500.50", "+1500.50", "1.5005E+3"),
        *("$1,500.50", "1.500,50 €", "€ 1500,5", "EUR 1500.50", "1500.5 usd", "kr. 1.500,50", "\uff11500.5"),
    ],
)
def test_an_amount_is_read_as_people_write_it(price):
    assert bids(priced(price))[0][2] == "1500.50"


@pytest.mark.parametrize(
    ("prices", "values"),
    [
        (("1,500", "2.5"), ["1500.00", "2.50"]),
        (("1,500", "2,5"), ["1.50", "2.50"]),
        (("1.500", "1.000.000"), ["1500.00", "1000000.00"]),
        (("1,500", "0,125"), ["1.500", "0.125"]),
        (("1,500", "12,34,567"), ["1500.00", "1234567.00"]),
        (("Rs.500", "25,-"), ["500.00", "25.00"]),
    ],
)
def test_other_amounts_in_the_sheet_settle_the_decimal_mark(prices, values):
    assert [value for *_, value in bids(priced(*prices))] == values


@pytest.mark.parametrize(
    "text", [priced("1,500", 7), priced("1,500", separator=","), priced("1.500"), priced("$1,500")]
)
def test_an_amount_with_nothing_to_go_by_is_ambiguous_until_the_option_settles_it(text):
    fault = refusal(text)
    assert (fault.code, fault.place) == ("ambiguous_file", "row 2, column C (Price)")
    assert fault.remedy.option == "decimal_mark"
    assert refusal(text, skip_invalid=True).code == "ambiguous_file"
    assert {bids(text, decimal_mark=mark)[0][2] for mark in ".,"} == {"1.50", "1500.00"}


def test_a_bare_point_between_commas_is_decimal_with_a_warning():
    file = read(priced("1.125", separator=","))
    assert file.values == [1125] and file.catalog.terms.decimals == 3
    assert file.warnings[0].remedy[1:] == ("decimal_mark", ",")


def test_a_sheet_cannot_mix_decimal_marks():
    assert refusal(priced("1.5", "2,5")).code == "ambiguous_file"
    assert refusal(priced("1.5", "2,5"), decimal_mark=".").place == "row 3, column C (Price)"
    assert "decimal mark is" in refusal(priced(1), decimal_mark="dot").reason


def test_a_supply_with_a_separator_is_as_ambiguous_as_an_amount():
    assert refusal(priced(1), goods="Good;Supply\nA;1,000\n").code == "ambiguous_file"
    assert read(priced(1), goods="Good;Supply;Reserve\nA;1,000;0.5\n").catalog.resources[0].supply == 1000


@pytest.mark.parametrize(
    ("price", "message"),
    [
        *((price, "negative") for price in ("-5", "(5.00)", "\u22125", "5-", "-$5", "$-5")),
        *((price, "not an amount") for price in ("ten", "NaN", "inf", "TRUE", "5k", "5 mio", "1,2,3", "1 2", "10²")),
        *((price, "not an amount") for price in ("2031-01-02", "1.2.2031", "50¢", "1_000", "=5+5")),
        ("15%", "percentage"),
        ("", "empty"),
        ("#DIV/0!", "spreadsheet error"),
        ("1e400", "at most"),
        ("0.1234567891", "decimal places"),
    ],
)
def test_what_is_not_an_amount_is_refused_at_its_cell(price, message):
    fault = refusal(priced(1, price))
    assert fault.place == "row 3, column C (Price)" and message in fault.reason


def test_amounts_are_in_one_currency():
    assert len(bids(priced("$5", "USD 6", 7))) == 3
    for fault in (
        refusal(priced("$5", "6 €")),
        refusal(priced("$5", "USD 5", "CAD 6")),
        refusal(priced("6 €").replace("Price", "Price (USD)")),
        refusal(priced("6 €"), selling("A", currency="USD")),
        refusal(priced("6 €"), goods="Good,Reserve\nA,£1\n"),
        refusal("Bidder,Bundle,Price,Currency\nx,A,1,EUR\ny,A,1,GBP\n"),
    ):
        assert "one currency" in fault.reason


def test_names_that_look_like_numbers_stay_as_written():
    assert bids("Bidder,Bundle,Price\n007,01; 1; 1.0; 1e3,5\n") == [
        ("007", {"01": 1, "1": 1, "1.0": 1, "1e3": 1}, "5.00")
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Bidder,Bundle,Price\nx,A,1\ny,A,1,500\n",
        "Bidder,Bundle,Price,\nx,A,1,\ny,A,1,500\n",
        "Bidder,Bundle,Price,Note\nx,A,1,\ny,A,1,500,\n",
        "Bidder,Price,Bundle\nx,1,A\ny,1,A,B\n",
    ],
)
def test_a_separator_outside_quotes_does_not_shift_a_row_silently(text):
    fault = refusal(text)
    assert fault.place == "row 3" and "more cells" in fault.reason


@pytest.mark.parametrize("rest", ['y,"A; B', 'y,A,"12', 'y,"A,1\nz,"B",2\n'])
def test_a_quote_that_is_never_closed_is_refused_even_when_skipping(rest):
    fault = refusal(f"Bidder,Bundle,Price\nx,A,1\n{rest}", skip_invalid=True)
    assert fault.place == "row 3" and "quotation mark" in fault.reason


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"Bidder,Bundle,Price\n", "no bids"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\x08\x06", "not a text file"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "damaged or has a password"),
    ],
)
def test_a_file_with_no_auction_in_it_says_what_it_is(data, message):
    assert message in refusal(data).reason


@pytest.mark.parametrize(
    ("typed", "amount"), [("4,500.00", "4500.00"), ("4500,50", "4500.50"), (" 7 € ", "7"), ("0,125", "0.125")]
)
def test_a_typed_amount_is_read_as_in_a_sheet(typed, amount):
    assert read_amount(typed, currency="EUR") == amount


@pytest.mark.parametrize(
    ("typed", "message"),
    [("1.000", "could be 1 or 1000"), ("1,125", "Type 1.1250 or 1125"), ("ten", "Give an amount"), ("$5", "currency")],
)
def test_a_typed_amount_that_leaves_doubt_is_refused(typed, message):
    with pytest.raises(Refusal, match=message):
        read_amount(typed, currency="EUR")
