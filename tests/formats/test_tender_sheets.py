"""Tenders as buyers and suppliers write them. A sheet is read rightly, or stops with advice that leads to that."""

import csv
import io
import json
import random
import shlex
from pathlib import Path

import pytest

from tests.formats.books import bids, delimited, read, refusal, xlsx
from truebid.domain.catalog import Bid
from truebid.formats.parsed import ReadOptions
from truebid.formats.reading import preview_file, read_file
from truebid.formats.sheets.model import parse_reading
from truebid.refusals import Refusal

FOLDER = Path(__file__).with_name("sheets")
STOPS = {
    "lead-time.csv": "out of scale",
    "last-year.csv": "headed like a fact",
    "vat-rows.csv": "20.0% of the rows above",
    "currencies.csv": "one currency",
    "line-budget.csv": 'for one unit of "Gravel", or for all 200?',
    "one-carrier.csv": "give --bidder",
    "disqualified.csv": '"Disqualified"',
    "expired.csv": '"Quote expired"',
    "zero.csv": "A cost of 0",
    "units.csv": '"Box of 100"',
    "discount-column.csv": "would change the prices",
}
CASES = {
    f"{folder}/{name}": {"stops": STOPS.get(name)} | case
    for folder in ("tenders", "trades")
    for name, case in json.loads((FOLDER / folder / "index.json").read_text("utf-8")).items()
}
BUY = {"terms": {"direction": "buy"}}
GRID = "Lot,Budget,Alder,Birch\nPaving,60000,52000,49500\nFencing,20000,17250,19000\nLighting,15000,14000,12400\n"
ITEMS = "Item,Quantity,Ceiling\nGravel,200,40\nKerb,500,25\n"
LOTS = "Lot,Ceiling\nPaving,60000\nFencing,20000\n"


def advice(err):
    """The options that the lines of an error end by naming, as they would be typed."""
    lines = (line.rpartition(", give ")[2].removesuffix(".") for line in err.splitlines() if ", give --" in line)
    return [word for line in lines for word in shlex.split(line.replace("--bidder", "--bidder Alder"))]


def offers(file):
    """Each offer as (bidder, bundle, value, the most times that it can be won)."""
    documents = (file.catalog.document(Bid(ask, value)) for ask, value in zip(file.asks, file.values, strict=True))
    return [
        (name, offer["bundle"], offer["value"], offer.get("up_to", 1))
        for name, bid in zip(file.bidders, documents, strict=True)
        for offer in bid.get("offers", [bid])
    ]


def with_column(heading, *cells):
    return "".join(f"{line},{cell}\n" for line, cell in zip(GRID.splitlines(), (heading, *cells), strict=True))


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_a_tender_gets_its_right_award_at_once_or_by_following_the_advice(truebid, name):
    case, path = CASES[name], FOLDER / name
    command = ["clear", path, "--json", *(path.with_name(w) if w.endswith(".csv") else w for w in case["options"])]
    run = truebid(*command)
    if case["stops"]:
        assert case.get("must") != "read" and run.code == 2 and case["stops"] in run.err, run.err
        for _ in range(2 if "cost" in case else 0):
            run = truebid(*(command := command + advice(run.err))) if run.code else run
    if "cost" in case:
        assert run.code == 0, run.err
        result = run.json()["result"]
        assert (result["welfare"], result["revenue"]) == (case["cost"], case.get("paid", result["revenue"]))


def test_a_list_may_end_in_and():
    assert bids((FOLDER / "tenders/oxford-and.csv").read_bytes())[0][1] == {"North": 1, "South": 1, "East": 1}


def test_a_clean_tabulation_passes_with_no_question_and_no_warning():
    file = read(GRID, **BUY)
    assert (file.bidders, file.warnings, file.skipped) == (["Alder", "Birch"], [], [])


@pytest.mark.parametrize(
    ("sheet", "reason"),
    [
        (with_column("Brutto", 62400, 20700, 16800), '"Alder" plus 20.0%'),
        (with_column("Pisteet", 7, 9, 8), "out of scale"),
        (with_column("Cedar (withdrawn)", 50000, 18000, 13000), "is marked"),
        (with_column("2025 price", 50000, 18000, 13000), "headed like a fact"),
    ],
)
def test_a_doubtful_column_stops_the_file_until_it_has_a_role(sheet, reason):
    heading = sheet.splitlines()[0].rpartition(",")[2]
    assert reason in refusal(sheet, **BUY).reason
    assert offers(read(sheet, columns={heading: "ignore"}, **BUY)) == offers(read(GRID, **BUY))
    confirmed = dict.fromkeys(("Alder", "Birch", heading), "bids")
    assert read(sheet.replace("60000", "70000"), columns=confirmed, **BUY).bidders == list(confirmed)
    assert [column.in_question for column in preview_file(sheet.encode(), ReadOptions(**BUY)).bids.columns][-1]


def test_facts_that_outnumber_the_suppliers_are_questioned_once_a_supplier_is_confirmed():
    sheet = "Lot,Budget,Alder,P,Q,R,S\nPaving,60000,52000,30,24,20,31\nFencing,20000,17250,14,12,19,17\n"
    assert "Alder" in refusal(sheet, **BUY).place
    assert len(refusal(sheet, columns={"Alder": "bids"}, **BUY).each()) == 4


def test_a_doubtful_row_can_be_kept_as_a_lot():
    sheet = GRID + "Contingency,9000,8000,8100\n"
    assert refusal(sheet, **BUY).place == "row 5"
    assert ("Birch", {"Contingency": 1}, "8100.00", 1) in offers(read(sheet, rows={5: "keep"}, **BUY))


def test_a_status_in_an_unknown_language_is_found_by_setting_the_lowest_offer_apart():
    sheet = "Supplier,Lot,Price,Tila\nAlder,Paving,52000,OK\nBirch,Paving,49500,OK\nCedar,Paving,41000,Poissuljettu\n"
    assert "leave out row 4" in refusal(sheet, goods=LOTS, **BUY).reason
    assert read(sheet, goods=LOTS, leave_out=[4], **BUY).bidders == ["Alder", "Birch"]


def test_a_fact_among_unlisted_lots_across_the_top_is_questioned():
    sheet = "Bidder,North,South,Aika\nAnn,52000,17250,30\nBob,49500,19000,14\n"
    assert refusal(sheet, terms={"rule": "optimal"}).remedy.value == "Aika=ignore"


def test_one_lines_budget_among_budgets_for_a_unit_is_questioned():
    sheet = "Item,Quantity,Budget,Alder,Birch\nGravel,200,40,6300,6600\nKerb,500,12500,10500,\nGully,12,400,4200,4300\n"
    assert '"Kerb"' in refusal(sheet, **BUY).reason


def test_a_price_of_0_is_what_the_user_says():
    sheet = "Supplier,Lot,Price\nAlder,Paving,0\nAlder,Fencing,17250\n"
    assert [value for _, _, value, _ in offers(read(sheet, goods=LOTS, zero="free", **BUY))] == ["0.00", "17250.00"]
    assert [value for _, _, value, _ in offers(read(sheet, goods=LOTS, zero="none", **BUY))] == ["17250.00"]
    assert "read as no offer" in read(GRID.replace("12400", "0"), **BUY).warnings[0]


def test_ignoring_the_column_of_statuses_does_not_let_a_disqualified_offer_in():
    sheet = "Supplier,Lot,Price,Status\nAlder,Paving,41000,Disqualified\nAlder,Fencing,9000,\nBirch,Paving,49500,\n"
    fault = refusal(sheet, goods=LOTS, columns={"Status": "ignore"}, **BUY)
    assert '"Disqualified"' in fault.reason and fault.reason.endswith("The same supplier is on row 3.")


def test_a_price_above_its_ceiling_is_left_out_alone():
    file = read(GRID.replace("12400", "15400"), **BUY)
    assert len(offers(file)) == 5 and [fault.place for fault in file.skipped] == ['row 4, column D (Birch) ("Birch")']


def test_public_works_are_read_beside_other_tabs_and_a_wrong_total_is_reported():
    pair = ["Unit Price", "Total Price"]
    rows = [
        ["Quay", None, None, None, "Engineer's Estimate", None, "Alder", None, "Birch"],
        ["Contract 7"],
        ["Item No.", "Item Description", "Estimated Quantity", "Units", *pair * 3],
        ["0001", "Gravel", 200, "Ton", 30, 6000, 31.5, 6300, 33, 6060],
        ["0002", "Kerb", 500, "LF", 20, 10000, 21, 10500, 19.75, 9875],
        ["0003", "Deleted", 0, "Each", 0, 0, 0, 0, 0, 0],
        [None, "Total Amount Bid", None, None, None, 16000, None, 16800, None, 15935],
    ]
    summary = [["Bidder", "Total Amount Bid"], ["Alder", 16800], ["Birch", 15935]]
    file = read(xlsx({"Summary": summary, "Bid tab": rows}), goods=ITEMS, **BUY)
    assert offers(file)[2:] == [("Birch", {"Gravel": 200}, "6060.00", 1), ("Birch", {"Kerb": 500}, "9875.00", 1)]
    assert file.bidders == ["Alder", "Birch"] and "is 6,060.00, but 200 at 33 make 6,600.00" in file.warnings[-1]


def test_a_rate_is_an_offer_for_each_unit_and_a_unit_price_says_that_it_fuses_rows():
    sheet = "Supplier,Item,Quantity,Rate\nAlder,Gravel,200,31.50\nAlder,Kerb,500,21\n"
    assert offers(read(sheet, goods=ITEMS, **BUY))[0] == ("Alder", {"Gravel": 1}, "31.50", 200)
    fused = read(sheet, goods=ITEMS, columns={"Rate": "unit_price"}, **BUY)
    assert offers(fused) == [("Alder", {"Gravel": 200, "Kerb": 500}, "16800.00", 1)]
    assert "all or nothing" in fused.warnings[0] and fused.warnings[0].remedy.value == "Rate=rate"


def test_advice_does_not_make_things_worse():
    assert refusal("Bidder,Item,Quantity,Rate\nAnn,Gravel,2,31\n", goods=ITEMS).remedy.value == "Rate=unit_price"
    (warning,) = read("Bidder,Lots,Price\nAnn,North or South,5\nBob,North,4\n").warnings
    assert ";" not in warning and "a row of its own" in warning
    groups = "Bidder,Lots,Price,Group\nAnn,A,5,berth\nAnn,B,4,berth.\nBob,A,3,1.1\nBob,B,2,11\n"
    assert ['"berth" and "berth."' in each for each in read(groups, terms={"rule": "optimal"}).warnings] == [True]


def test_a_tenders_errors_say_supplier_but_leave_the_users_words():
    fault = refusal("Lot,Price,Bidder's remarks\nPaving,5,x\n", goods=LOTS, **BUY)
    assert "bidder" not in fault.reason + fault.remedy.purpose and "Bidder's remarks" in fault.reason


@pytest.mark.slow
def test_a_saved_reading_drops_no_bid_of_the_next_sheet_and_turns_no_check_off():
    may = [["Tender"], ["Lot", "Budget", "Alder", "Birch"], ["A", 60, 52, 49], ["B", 20, 17, 19], ["Total", 80, 69, 68]]
    june = [["Lot", "Budget", "Alder", "Birch"], *may[2:4], ["C", 30, 22, 25], ["D", 40, 33, 31]]
    saved = parse_reading(read(xlsx({"May": may}), **BUY).reusable_reading.model_dump_json())
    assert len(offers(read(xlsx({"June": june}), reading=saved, **BUY))) == 8
    assert "out of scale" in refusal(GRID.replace("49500", "4").replace("19000", "2"), reading=saved, **BUY).reason


def test_a_readings_keys_may_be_letters_and_one_that_matches_nothing_is_refused():
    sheet = "Bidder,Lots,Viite,Hinta\nAnn,A,907,30\n"
    assert bids(sheet, reading=parse_reading('{"columns": {"D": "price"}}'))[0][2] == "30.00"
    assert 'no column "Summa"' in refusal(sheet, reading=parse_reading('{"columns": {"Summa": "price"}}')).reason


def test_a_reading_as_release_0_2_saved_it_is_followed():
    saved = (FOLDER / "reading-0.2.0.json").read_bytes()
    assert bids("Kuka,Mitä,Hinta\nAnn,A,30\nTesti,A,99\n", reading=parse_reading(saved)) == [("Ann", {"A": 1}, "30.00")]


# A file for each supplier

ALDER, BIRCH = "Item,Rate\nGravel,31.50\nKerb,21\n", "Supplier: Birch Works\n\nRate,Item\n33.125,Gravel\n19.75,Kerb\n"


def several(**texts):
    return {"files": [(f"{name}.csv", text.encode()) for name, text in texts.items()], "goods": ITEMS} | BUY


def test_each_file_is_one_suppliers_named_by_its_title_or_else_by_the_file():
    assert offers(read(b"", **several(Alder_Civil=ALDER, quote=BIRCH)))[1:3] == [
        ("Alder Civil", {"Kerb": 1}, "21.000", 500),
        ("Birch Works", {"Gravel": 1}, "33.125", 200),
    ]


@pytest.mark.parametrize(
    ("texts", "place", "reason"),
    [
        ({"a": ALDER, "b": ALDER.replace("Kerb", "Curb")}, 'file "b.csv", row 3, column A (Item)', "Curb"),
        ({"a": BIRCH, "b": BIRCH}, 'file "b.csv"', 'also has a bid in file "a.csv"'),
        ({"a": "Item,Rate\nKerb,$21\n", "b": "Item,Rate\nKerb,£19\n"}, 'file "b.csv"', "one currency"),
        ({"a": "Item,Unit,Rate\nKerb,m,21\n", "b": "Item,Unit,Rate\nKerb,ft,7\n"}, 'file "b.csv"', "for one unit"),
        ({"a": ALDER, "b": "Item,Rate\n"}, 'file "b.csv"', ""),
        ({"a": ALDER, "b": "Item,Rate,Notes\nKerb,19,withdrawn\n"}, 'file "b.csv", row 2', "import it alone"),
    ],
)
def test_one_faulty_file_stops_them_all_and_is_named(texts, place, reason):
    fault = refusal(b"", **several(**texts))
    assert fault.place.startswith(place) and reason in fault.reason


def test_a_role_holds_for_each_file_that_has_the_heading():
    files = several(a=ALDER, b=ALDER.replace("Rate", "Hinta"))
    assert len(offers(read(b"", columns={"Hinta": "rate"}, **files))) == 4
    assert "None of the files" in refusal(b"", columns={"Hinta": "rate", "X y": "ignore"}, **files).reason
    assert "hold for one file" in refusal(b"", leave_out=[2], **files).reason


def test_the_command_and_the_library_clear_several_files(truebid, tmp_path):
    from truebid import clear

    for name, text in {"alder.csv": ALDER, "birch.csv": BIRCH, "items.csv": ITEMS}.items():
        (tmp_path / name).write_text(text)
    *paths, goods = (tmp_path / name for name in ("alder.csv", "birch.csv", "items.csv"))
    result = truebid("clear", *paths, "--goods", goods, "--direction", "buy", "--json").json()["result"]
    assert result["welfare"] == "16175.000" == str(clear(paths, goods=goods, direction="buy").result.welfare)
    assert "give --goods" in truebid("clear", *paths).err


# Whatever the cells hold


@pytest.mark.slow
def test_no_figure_or_word_in_a_tenders_sheet_causes_a_crash():
    odd = ["", "0", "1e400", "1e-320", "-5", "9" * 30, "n/a", "Total", "10%", "LS", "0.5", "#REF!", "All lots", "£5"]
    seeded, outcomes = random.Random(25), set()
    for name, case in [*CASES.items()] * 3:
        rows = list(csv.reader(io.StringIO(text := (FOLDER / name).read_text("utf-8")), delimiter=",;"[";" in text]))
        for row in seeded.choices(rows, k=2):
            row[seeded.randrange(len(row))] = seeded.choice(odd)
        goods = [(FOLDER / name).with_name(word).read_bytes() for word in case["options"] if word.endswith(".csv")]
        terms = {"direction": "buy", "payments": "bid", "award_rules": {"cover": True}}
        data, options = delimited(rows).encode(), ReadOptions(terms=terms, goods=next(iter(goods), None))
        try:
            outcomes.add(type(read_file(data, options)))
        except Refusal:
            outcomes.add(type(preview_file(data, options)))
    assert {each.__name__ for each in outcomes} == {"AuctionFile", "Preview"}
