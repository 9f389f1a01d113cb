"""The reading of a sheet: proposed, shown, corrected, saved and followed."""

import json
from pathlib import Path

import pytest

from tests.client import call
from tests.formats.books import bids, bids_of, read, refusal, selling, xlsx
from truebid.formats.parsed import ReadOptions
from truebid.formats.reading import preview_file
from truebid.formats.sheets.model import Reading, parse_columns, parse_reading
from truebid.refusals import Refusal

SHEETS = Path(__file__).with_name("sheets")
FINNISH = "Kevät 2031\nTarjoaja;Kohteet;Hinta\nAda;A, B;1,5\nBen;A;9\nYhteensä;;10,5\n"
MEANING = {"Tarjoaja": "bidder", "Kohteet": "bundle", "Hinta": "price"}
FINNISH_BIDS = [("Ada", {"A": 1, "B": 1}, "1.50"), ("Ben", {"A": 1}, "9.00")]
OPTIMAL = {"rule": "optimal"}


def test_the_result_has_the_reading_that_was_followed():
    assert read(FINNISH, columns=MEANING).reading.model_dump(mode="json", exclude_defaults=True) == {
        "header_rows": [2],
        "layout": "bundle_in_cell",
        "columns": MEANING,
        "leave_out": [5],
        "decimal_mark": ",",
    }


@pytest.mark.parametrize(
    "columns",
    [MEANING, {"A": "bidder", "B": "good", "column C": "Cost"}, parse_columns(["tarjoaja=bidder; B=lots,C=price"])],
)
def test_a_column_is_explained_by_its_heading_or_its_letter(columns):
    assert bids(FINNISH, columns=columns) == FINNISH_BIDS


def test_a_heading_wins_over_a_letter():
    assert bids("Bidder,C,A,Price\nx,1,1,5\n", columns={"A": "ignore"}) == [("x", {"C": 1}, "5.00")]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "terms"),
    [
        *((f"reported/{name}", {}) for name in ("total-label.csv", "round-column.csv", "goods-lotno.xlsx")),
        *((f"reported/{name}", {}) for name in ("transposed.xlsx", "merged-noqty.xlsx", "struck.xlsx")),
        *((f"more/{name}", {}) for name in ("each-bidder.xlsx", "form-to-fill.xlsx", "outline.csv")),
        *((f"more/{name}", OPTIMAL) for name in ("price-per-lot.csv", "tabulation-package.xlsx", "groups.csv")),
        ("more/tabulation.xlsx", {"direction": "buy"}),
    ],
)
def test_following_a_saved_reading_gives_the_same_auction(name, terms):
    data = (SHEETS / name).read_bytes()
    first = read(data, terms=terms)
    again = read(data, terms=terms, reading=parse_reading(first.reading.model_dump_json()))
    assert (again.bidders, again.asks, again.values) == (first.bidders, first.asks, first.values)
    assert (again.catalog.fixed_terms, again.reading) == (first.catalog.fixed_terms, first.reading)


def test_a_reading_serves_another_file_with_its_columns_in_another_order():
    reading = Reading(columns=MEANING)
    assert bids("Hinta,Tarjoaja,Kohteet\n7,x,A\n", reading=reading) == [("x", {"A": 1}, "7.00")]
    assert 'no column "Hinta"' in refusal("Price,Tarjoaja,Kohteet\n7,x,A\n", reading=reading).reason


def test_a_bid_that_a_reading_leaves_out_is_named():
    file = read("Bidder,Lots,Price\nx,A,5\ny,A,9\n", reading=Reading(leave_out=[3]))
    assert (file.bidders, file.warnings) == (["x"], ['Left out as asked: row 3 ("y").'])


def test_a_row_of_totals_that_a_reading_keeps_is_warned_of():
    file = read("Bidder,A,B,Price\nx,1,,5\ny,,1,9\nTotal,1,1,14\n", reading=Reading(leave_out=[]))
    assert len(file.bidders) == 3 and file.warnings[0].remedy[1:] == ("leave_out", "4")


def test_a_struck_through_bid_can_be_kept():
    file = read((SHEETS / "reported/struck.xlsx").read_bytes(), reading=Reading(leave_out=[]))
    assert file.bidders == ["Ada", "Ben"] and "read all the same" in file.warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"Hinta": "cheese"}}, 'no role "cheese"'),
        ({"columns": {"Preis": "price"}}, 'no column "Preis"'),
        ({"columns": MEANING | {"Kohteet": "bidder"}}, "Only one column"),
        ({"reading": Reading(columns=MEANING, header_rows=[40])}, "row 40, which is empty"),
        ({"reading": Reading(columns=MEANING, layout="routes")}, "do not make the layout"),
        ({"reading": Reading(columns=MEANING, layout="column_per_bidder")}, "No column holds a bidder's bids"),
        ({"reading": Reading(columns={"Hinta": "bids"}, layout="column_per_bidder")}, "price_row"),
    ],
)
def test_a_reading_that_cannot_be_followed_is_refused(options, message):
    assert message in refusal(FINNISH, **options).reason


@pytest.mark.parametrize("text", ["[]", '{"colums": {}}', '{"columns": {"A": "cheese"}}', '{"leave_out": [0]}', "{"])
def test_a_saved_reading_is_validated(text):
    with pytest.raises(Refusal, match=r"^reading"):
        parse_reading(text)


def test_a_refused_sheet_has_a_preview_whose_reading_cures_it():
    goods = b"Laituri,Varasto\nA,2\nB,1\n"
    assert refusal(FINNISH).remedy[1:] == ("column", "Tarjoaja=bidder; Kohteet=bundle; Hinta=price")
    preview = preview_file(FINNISH.encode(), ReadOptions(goods=goods))
    assert {column.key: column.role for column in preview.bids.columns} == MEANING
    assert [row.cells for row in preview.bids.rows[:2]] == [["Kevät 2031", "", ""], list(MEANING)]
    preview.reading.goods.columns["Varasto"] = "supply"
    file = read(FINNISH, goods=goods, reading=parse_reading(preview.reading.model_dump_json(warnings=False)))
    assert bids_of(file) == FINNISH_BIDS and file.catalog.resources[0].supply == 2
    assert preview_file(b'{"bids": []}', ReadOptions()) is None


def test_the_command_line_saves_a_reading_and_an_import_follows_it(truebid, shared_server, tmp_path):
    sheet, saved = tmp_path / "bids.csv", tmp_path / "reading.json"
    sheet.write_text(FINNISH, "utf-8")
    assert truebid("clear", sheet, "--save-reading", saved).code == 2
    assert truebid("clear", sheet, "--reading", saved, "--json").json()["result"]["welfare"] == "9.00"
    for query in (
        {"reading": saved.read_text("utf-8")},
        {"column": [f"{key}={role}" for key, role in MEANING.items()]},
    ):
        answer = call(shared_server("sqlite"), "POST", "/v1/imports", body=FINNISH, params=query, expect=201).json()
        assert (answer["imported"], answer["reading"]["columns"]) == (
            2,
            json.loads(saved.read_text("utf-8"))["columns"],
        )


def test_options_that_are_not_set_leave_the_stored_fingerprint_as_it_was():
    assert ReadOptions().fingerprint() == (
        b"{'name': 'Imported auction', 'terms': {}, 'capacity': None, 'encoding': None, 'decimal_mark': None, "
        b"'sheet': None, 'skip_invalid': False, 'exclusive': False}"
    )
    others = [{"columns": MEANING}, {"reading": Reading()}, {"as_shown": True}, {"leave_out": [2]}, {}]
    assert len({ReadOptions(**options).fingerprint() for options in others}) == len(others)


@pytest.mark.parametrize(
    "rows",
    [
        "Bidder,Lot,Price\nx,A,10\nx,B,\n",
        "Bidder,Lot,Price\nx,A,10\nx,B,see above\n",
        "Bidder,Lot,Price\nx,A,10\n,B,10\n",
        'Bidder,Lot,Price\nx,A,10\n,B,""""\n',
        "Bidder,Lot,Price\nx,A,10\n,Z,\n",
        "Bidder,Lot,Qty,Price\nx,A,1,10\n,B,1,10\n",
        "Bidder,Lot,Qty,Price\nx,A,1,10\n#REF!,B,1,\n",
        "Bidder,A,B,Price\nx,1,,10\n,,1,\n",
    ],
)
def test_skipping_never_keeps_half_of_a_bid(rows):
    other = {3: "y,B,7\n", 4: "y,B,1,7\n" if "Qty" in rows else "y,,1,7\n"}[rows.partition("\n")[0].count(",") + 1]
    assert read(rows + other, selling("A", "B"), skip_invalid=True).bidders == ["y"]


@pytest.mark.parametrize(
    "text",
    [
        "Bidder,Lot,Price\nx,A,10\nx,B,10\n",
        "Bidder,Lot,Qty,Price\nx,A,1,10\nx,B,1,5\n",
        "Bidder,Lot,Price\nx,A,10\nx,B,\n",
    ],
)
def test_the_advice_on_rows_that_may_belong_together_keeps_them_together(text):
    remedy = refusal(text).remedy
    assert bids(text, columns=parse_columns([remedy.value]))[0][1] == {"A": 1, "B": 1}


def test_under_optimal_each_priced_row_is_an_offer():
    file = read("Bidder,Lot,Qty,Price\nx,A,2,10\nx,B,1,5\n", selling("A", "B", **OPTIMAL), exclusive=True)
    offers = file.catalog.describe(file.asks[0])["offers"]
    assert [(offer["bundle"], offer["value"]) for offer in offers] == [({"A": 2}, "10.00"), ({"B": 1}, "5.00")]


def test_a_good_has_a_description_which_does_not_make_the_terms_differ():
    sheets = {
        "Bids": [("Bidder", "Lots", "Bid"), ("x", "A", 1)],
        "Goods": [("Lot", "Description"), ("A", "Deep\nwater")],
    }
    assert read(xlsx(sheets)).catalog.terms.goods[0].description == "Deep\nwater"
    assert read(xlsx(sheets), selling("A", supply=1)).warnings == []
