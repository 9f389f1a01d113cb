"""Large sheets are read and checked a column at a time, which must give just what reading row by row does."""

import random
import tracemalloc

import pytest

from tests.formats.books import delimited, read, refusal
from truebid.domain.catalog import catalog_of
from truebid.formats import columns
from truebid.formats.sheets import tables
from truebid.formats.sheets.infer import rows
from truebid.formats.sheets.load import delimited as text_sheets
from truebid.formats.sheets.parse import layouts
from truebid.refusals import Refusal

GOODS = ["A", "B", "Lot 3", "4", "Süd"]
ODD_NAMES = [
    "",
    "b1",
    "B 1",
    "a  b",
    "e\u0301",
    "é",
    "x\u200b",
    "#REF!",
    "#1",
    "n" * 201,
    "a\nb",
    "a\tb",
    "Total",
    "a,b",
]
ODD_BUNDLES = [
    "",
    "A;;B",
    "A; A",
    "a",
    "Z",
    "0 x A",
    "9 x A",
    "(A; B)",
    "(A)",
    "Lot 3, 4",
    "A+",
    "A\nB",
    "3",
    "'A'",
    "A:99999999999",
]
ODD_PRICES = [
    "",
    "0",
    "-1",
    "1e2",
    "7.",
    ".5",
    "1.234",
    "2.500",
    "1,000.00",
    "€5",
    "ten",
    "9" * 13,
    "9" * 14,
    "9" * 19,
    "007",
]
ODD_CELLS = ["2", "9", "x", "no", "-", "0.5", "000", "maybe", "#N/A"]


def random_sheet(seeded):
    odd, in_columns = seeded.choice([0, 0, 0.01, 0.03]), seeded.random() < 0.3
    times = seeded.choice(["", "2 x "])
    mark, separator = seeded.choice([".,", ".;", ",;"])

    def sometimes(usual, others):
        return seeded.choice(others) if seeded.random() < odd else usual

    lines = [("Bidder", *(GOODS if in_columns else ["Bundle"]), "Price")]
    for bid in range(60):
        wanted = seeded.sample(GOODS, seeded.randint(1, 3))
        price = f"{seeded.randrange(3, 500)}{seeded.choice(['', '.5', '.25', '.50', '.1000'])}"
        if in_columns:
            cells = [sometimes("1" if good in wanted else "", ODD_CELLS) for good in GOODS]
        else:
            cells = [sometimes(times + seeded.choice(["; ", ";", " + ", ", "]).join(wanted), ODD_BUNDLES)]
        line = (sometimes(f"b{bid}", ODD_NAMES), *cells, sometimes(price, ODD_PRICES).replace(".", mark))
        lines.append(sometimes(line, [(), line[:-1], (*line, "more")]))
    return delimited(lines, separator)


def random_catalog(seeded):
    goods = [
        {"name": name, "supply": 2, "reserve": seeded.choice(["0", "0", "1.5"])} for name in seeded.sample(GOODS, 5)
    ]
    terms = [{}, {"max_bundle_size": 2}, {"max_quantity": 1}, {"decimals": 1}, {"decimals": 9}, {"rule": "optimal"}]
    return seeded.choice([None, catalog_of({"title": "T", "goods": goods} | seeded.choice(terms))])


def outcome(text, catalog, options):
    try:
        file = read(text, catalog, **options)
    except Refusal as refused:
        return [(fault.code, str(fault)) for fault in refused.each()]
    said = (file.notes, file.warnings, list(map(str, file.skipped)))
    return file.bidders, file.asks, file.values, file.catalog.fixed_terms, said


@pytest.mark.slow
def test_columns_give_the_same_bids_and_the_same_faults_as_rows(monkeypatch):
    seeded, accepted, check = random.Random(1), [], columns._check_columns
    monkeypatch.setattr(text_sheets, "STRETCH", 150)
    monkeypatch.setattr(tables, "BLOCK_ROWS", 7)

    def counting(*arguments):
        plain, places = check(*arguments)
        accepted.extend(plain.bidders)
        return plain, places

    monkeypatch.setattr(columns, "_check_columns", counting)
    for _ in range(80):
        text, catalog = random_sheet(seeded), random_catalog(seeded)
        options = {"skip_invalid": seeded.random() < 0.6, "exclusive": not catalog and seeded.random() < 0.2}
        by_columns = outcome(text, catalog, options)
        with monkeypatch.context() as patch:
            patch.setattr(layouts.RowPerBid, "_plain", lambda *_: None)
            assert by_columns == outcome(text, catalog, options), text
    assert len(accepted) > 800


def test_splitting_a_text_into_columns_gives_the_rows_that_the_csv_module_does(monkeypatch):
    seeded = random.Random(2)
    monkeypatch.setattr(text_sheets, "STRETCH", 30)
    for _ in range(150):
        cells = seeded.choice([["a", " b ", "", "7"], ["a", "", "c,d", 'e"f'], ["a", "", "x\ny", "c,d", "x\n\ny"]])
        lines = [[seeded.choice(cells) for _ in range(seeded.choice([3] * 12 + [0, 2, 4]))] for _ in range(25)]
        (table,) = text_sheets.open_text("sep=,\n" + delimited(lines), "utf-8").tables
        after = seeded.randrange(12)
        wanted = [(row, each + [""] * (3 - len(each))) for row, each in tables.first_rows(table, 99) if row > after]
        assert [row for block in table.blocks(after, 3, lambda *_: None) for row in block.by_row()] == wanted


@pytest.mark.slow
@pytest.mark.parametrize("header", ["Bidder,Bundle,Price", "Bidder,Good,Price,Qty", "Bidder,A,Price"])
def test_reading_stops_at_twenty_faults_and_takes_little_memory(monkeypatch, header):
    monkeypatch.setattr(text_sheets, "STRETCH", 4000)
    monkeypatch.setattr("truebid.formats.sheets.sheet._KEPT_CELLS", 1000)
    text = header + "".join(f"\nb{bid},1,ten" + ",1" * ("Qty" in header) for bid in range(15_000))
    tracemalloc.start()
    faults = refusal(text).each()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(faults) == 20 and peak < 8 * len(text)


def test_a_sheet_past_the_limit_is_refused_before_any_bid_is_read(monkeypatch):
    monkeypatch.setattr(rows, "MAX_BIDS", 3)
    stages, text = [], "Bidder,Bundle,Price\nv,A,9\nw,A,5\nx,A,7\nTotal,,21\n"
    assert len(read(text).bidders) == 3
    fault = refusal(text + "y,A,8\n", progress=lambda stage, *_: stages.append(stage))
    assert fault.code == "too_large" and "Surveying numbers" not in stages


def test_there_is_a_limit_to_the_bids_that_are_skipped(monkeypatch):
    monkeypatch.setattr(layouts, "MOST_SKIPPED", 30)
    assert refusal("Bidder,Bundle,Price\n" + "x,A,ten\n" * 31, skip_invalid=True).code == "too_large"
