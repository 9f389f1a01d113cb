import json
import pickle

import pytest

from tests.formats.books import bids, bids_of, delimited, read, refusal, selling, xlsx
from tests.support import DATA, needs_data
from truebid.formats.parsed import ReadOptions
from truebid.formats.reading import read_file
from truebid.refusals import Refusal

HEADER = "Bidder,Bundle,Price\n"
LONG = "Bidder,Good,Quantity,Price\n"
GOODS = "Good,Supply\nA,5\nB,5\n"
LINKS = "From,To,Capacity\na,b,10\nb,c,5\n"
ROUTES = "Bidder,Source,Target,Demand,Price\n"


def one_bid(cell):
    return delimited([("Bidder", "Bundle", "Price"), ("x", cell, 10)])


@pytest.mark.parametrize("cell", ["A; B", "A, B", "A + B", "A+B", "A|B", "A\nB", " A ;B; ", "[A, B]", "['A', 'B']"])
@pytest.mark.parametrize("catalog", [None, selling("A", "B")])
def test_a_bundle_in_one_cell_is_split_at_any_usual_separator(cell, catalog):
    assert bids(one_bid(cell), catalog) == [("x", {"A": 1, "B": 1}, "10.00")]


@pytest.mark.parametrize("part", ["2 x A", "2x A", "2xA", "2 X A", "2\u00d7A", "2 * A", "A:2", "A: 2", "A x 2", "A x2"])
def test_a_quantity_goes_before_or_after_its_good(part):
    assert bids(one_bid(f"{part}; B"), goods=GOODS) == [("x", {"A": 2, "B": 1}, "10.00")]


@pytest.mark.parametrize(
    ("cell", "bundle"),
    [
        ("A + B", {"A + B": 1}),
        ("2 x A + B; A", {"A": 1, "A + B": 2}),
        ("B + A", {"A": 1, "B": 1}),
        ("Quay 1, north, C++", {"Quay 1, north": 1, "C++": 1}),
        ("C++:3", {"C++": 3}),
        ("10:30; 2 x 4", {"10:30": 1, "2 x 4": 1}),
        ("3 x 10:30", {"10:30": 3}),
        ("quay  1, NORTH", {"Quay 1, north": 1}),
    ],
)
def test_known_names_win_over_separators(cell, bundle):
    catalog = selling("A", "B", "A + B", "Quay 1, north", "C++", "10:30", "2 x 4")
    assert bids(one_bid(cell), catalog) == [("x", bundle, "10.00")]


def test_an_unknown_good_is_named_even_among_names_with_separators():
    fault = refusal(one_bid("Quay 1, north; Z; A"), selling("A", "Quay 1, north"))
    assert (fault.code, fault.reason) == ("unknown_good", 'This auction has no good named "Z".')


@pytest.mark.parametrize("cell", ["", ";", "A; A", "0 x A", "1.5 x A", "-1 x A", "C++", "Quay (1, 2)", "#REF!"])
def test_a_bundle_that_makes_no_sense_is_refused_at_its_cell(cell):
    assert refusal(one_bid(cell)).place == "row 2, column B (Bundle)"


def test_without_goods_each_has_supply_one_and_the_notes_say_so():
    file = read(HEADER + "x,B; A,1\ny,A,2\n")
    assert [(good.name, good.supply) for good in file.catalog.resources] == [("B", 1), ("A", 1)]
    assert 'every good named has supply 1 and no reserve: "B", "A"' in file.notes[-1]
    fault = refusal(one_bid("2 x A"))
    assert fault.code == "exceeds_supply" and fault.remedy.option == "goods"


def test_unlisted_goods_that_may_be_misspelt_or_run_together_are_not_taken_silently():
    assert refusal(HEADER + "x,North,1\ny,north,2\n").code == "ambiguous_file"
    warning = read(HEADER + "x,A,9\ny,1,2\nz,A and B,3\nv,1-3,4\nw,1.2,5\nu,Slot 10:01,6\n").warnings[0]
    assert 'one good each: "A and B", "1-3", "1.2". If' in warning
    assert read(HEADER + "u,Slot 10:01,6\n").catalog.resources[0].name == "Slot 10:01"


@pytest.mark.parametrize(
    "text",
    [
        "Bidder,Price,A,B\nx,10,2,\ny,7,0,1\n",
        "A,Bid,B,Bidder\n2,10,0,x\n-,7,x,y\n",
        "Bidder,A,B,Amount,Notes,Total\nx,2.0,,10,5,2\ny,,1,7,,1\n",
        "bidder,a,b,value\nx,2,FALSE,10\ny,no,TRUE,7\n",
    ],
)
def test_a_column_for_each_good_holds_its_quantity(text):
    assert bids(text, goods=GOODS) == [("x", {"A": 2}, "10.00"), ("y", {"B": 1}, "7.00")]


def test_columns_of_words_are_not_goods_but_a_good_can_be_named_phone():
    file = read("No,Bidder,City,Phone,Laptop,Spare,Price\n1,x,Oslo,1,1,,10\n2,y,Rome,0,1,,7\n")
    assert [good.name for good in file.catalog.resources] == ["Phone", "Laptop", "Spare"]
    assert file.warnings == ['Columns not understood, and so not read: "City".']
    assert bids("Bidder,Phone,A,Price\nx,5550100,1,10\n") == [("x", {"A": 1}, "10.00")]


def test_a_known_good_can_be_named_like_a_heading():
    assert bids("Bidder,Lot,Value,Price\nx,1,2,10\n", selling("Lot", "Value")) == [
        ("x", {"Lot": 1, "Value": 2}, "10.00")
    ]


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("Bidder,A,Z,Price\nx,1,1,10\n", "row 1, column C (Z)"),
        ("Bidder,A,A,Price\nx,1,1,10\n", "row 1, column C (A)"),
        ("Bidder,A,B,Price\nx,1,6,10\n", "row 2, column C (B)"),
        ("Bidder,A,B,Price\nx,1,0.5,10\n", "row 2, column C (B)"),
        ("Bidder,A,B,Price\nx,1,-1,10\n", "row 2, column C (B)"),
        ("Bidder,A,B,Price\nx,0,,10\n", "row 2"),
        ("Bidder,A,,Price\nx,1,1,10\n", "row 2"),
    ],
)
def test_a_fault_in_a_column_for_a_good_is_placed(text, place):
    assert refusal(text, goods=GOODS).place == place


def test_a_column_of_yes_and_no_is_not_taken_for_an_unlisted_good():
    assert refusal("Bidder,A,Approved,Price\nx,1,yes,10\n").place == "row 2, column C (Approved)"


@pytest.mark.parametrize(
    "rows",
    [
        "x,A,2,10\nx,B,1,10.0\ny,B,3,7\n",
        "x,A,2,10\ny,B,3,7\nx,B,1,\n",
        "x,A,2,\nx,B,1,10\ny,A,0,7\ny,B,3,7\n",
        "x,A,2,10\n,B,1,\ny,B,3,7\n",
    ],
)
def test_a_row_for_each_bidder_and_good_is_gathered_into_bids(rows):
    assert bids(LONG + rows, goods=GOODS) == [("x", {"A": 2, "B": 1}, "10.00"), ("y", {"B": 3}, "7.00")]


def test_two_prices_for_one_bidder_are_never_added_up():
    text = LONG + "x,A,1,10\nx,B,1,\nx,B,2,12\n"
    fault = refusal(text, goods=GOODS)
    assert (fault.code, fault.place) == ("duplicate_bidder", "row 4, column D (Price)") and "row 2" in fault.reason
    assert bids(text, goods=GOODS, exclusive=True) == [
        ("x (bid 1)", {"A": 1, "B": 1, "choice 1": 1}, "10.00"),
        ("x (bid 2)", {"B": 2, "choice 1": 1}, "12.00"),
    ]


def test_a_bid_number_keeps_two_bids_of_one_price_apart():
    assert refusal("Bid ID," + LONG + "1,x,A,1,10\n2,x,B,1,10\n").code == "duplicate_bidder"


@pytest.mark.parametrize(
    ("row", "column"),
    [("x,Z,1,", "B (Good)"), ("x,A,1,", "B (Good)"), ("x,B,9,", "C (Quantity)"), ("x,B,,", "C (Quantity)")],
)
def test_one_faulty_row_leaves_out_the_whole_bid(row, column):
    file = read(f"{LONG}x,A,1,10\ny,B,1,7\n{row}\n", goods=GOODS, skip_invalid=True)
    assert file.bidders == ["y"]
    assert [fault.place for fault in file.skipped] == [f'row 4, column {column} ("x")']


def test_a_network_is_a_sheet_of_links_and_bids_with_two_ends():
    file = read(ROUTES + "x,a,C,5,10\n", goods=LINKS + "a,b,3\n")
    assert bids_of(file) == [("x", ("a", "c", 5), "10.00")]
    assert [link.name for link in file.catalog.terms.network.links] == ["a-b", "b-c", "a-b (2)"]
    assert bids("Bidder,From,To,Bid\ny,c,b,3\n", file.catalog) == [("y", ("c", "b", 1), "3.00")]


def test_links_can_be_directed_and_have_a_reserve_and_nodes_can_have_capacities():
    sheets = {
        "Bids": [("Bidder", "Source", "Target", "Price"), ("x", "a", "b", 3)],
        "Links": [("Link", "Source", "Target", "Directed", "Reserve"), ("ab", "a", "b", True, 0.125)],
        "Nodes": [("Node", "Capacity"), ("b", 1), ("a", 2)],
    }
    assert read(xlsx(sheets)).catalog.fixed_terms["network"] == {
        "directed": True,
        "reserve": "0.125",
        "nodes": [{"name": "b", "capacity": 1}, {"name": "a", "capacity": 2}],
        "links": [{"name": "ab", "source": "a", "target": "b", "capacity": None}],
    }


@pytest.mark.parametrize(
    ("text", "goods", "message"),
    [
        (ROUTES + "x,a,z,1,1\n", LINKS, 'row 2, column C (Target): This network has no node named "z".'),
        (ROUTES + "x,a,c,6,1\n", LINKS, "row 2, column D (Demand): No path"),
        (ROUTES + "x,a,c,1,1\n", None, "no links are given"),
        (ROUTES + "x,a,c,1,1\n", GOODS, "this auction sells goods"),
        (HEADER + "x,A,1\n", LINKS, "need the columns Source and Target"),
        (ROUTES, LINKS + "c,c,1\n", "goods file, row 4, column B (To): A link must join"),
        (ROUTES, LINKS + "c,A,1\n", "differ only in letter case"),
        (ROUTES, "From,To,Capacity,Directed\na,b,1,yes\nb,c,1,no\n", "row 3, column D (Directed): This differs"),
        (HEADER, GOODS + "A,1\n", 'goods file, row 4, column A (Good): The name "A" is used twice.'),
        (HEADER, GOODS + "C,0\n", "goods file, row 4, column B (Supply): Give a whole number"),
        (HEADER, GOODS + ",2\n", "goods file, row 4, column A (Good): This cell is empty"),
        (HEADER, HEADER + "x,A,1\n", "goods file: No header row was found"),
        (HEADER, '{"goods": [{"nam": "A"}]}', "goods file, goods[0].name"),
    ],
)
def test_a_fault_in_the_goods_or_the_network_is_placed(text, goods, message):
    assert message in str(refusal(text, goods=goods))


def test_goods_have_a_supply_a_reserve_and_a_reference_price():
    goods = "Lot;Stock;Minimum price;Reference price\nA;2;0,125;3\nB;;;\nTotal;3;;\n"
    file = read(HEADER + "x,A,1\n", goods=goods)
    assert file.catalog.fixed_terms["goods"] == [
        {"name": "A", "supply": 2, "reserve": "0.125", "reference_price": "3.000"},
        {"name": "B", "supply": 1, "reserve": "0.000", "reference_price": None},
    ]
    assert refusal(HEADER + "x,A,0.1\n", goods=goods).code == "below_reserve"


def test_the_goods_file_can_be_json_terms_and_can_serve_any_format():
    terms = json.dumps({"title": "Next", "decimals": 0, "goods": [{"name": "0", "supply": 2}]})
    for data in (
        HEADER + "x,0,7\n",
        '{"bids": [{"bidder": "x", "bundle": ["0"], "value": 7}]}',
        "goods 1\nbids 1\nx 7 0 #",
    ):
        file = read(data, goods=terms)
        assert (file.catalog.terms.title, file.catalog.resources[0].supply) == ("Next", 2)
        assert bids_of(file) == [("x", {"0": 1}, "7")]


@pytest.mark.parametrize(("price", "decimals"), [("7", 2), ("7.50000", 2), ("0.125", 3), ("1.23456789", 8)])
def test_a_new_auction_has_the_fewest_decimals_that_fit(price, decimals):
    assert read(f"{HEADER}x,A,{price}\n").catalog.terms.decimals == decimals


def test_an_existing_auction_keeps_its_decimals_and_its_goods():
    assert refusal(HEADER + "x,A,0.125\n", selling("A")).code == "too_many_decimals"
    assert "never change" in refusal(HEADER, selling("A"), goods=GOODS).reason
    assert "No header row" in refusal(GOODS, selling("A")).reason
    sheets = {"Bids": [("Bidder", "Lots", "Bid"), ("x", "A", 1)], "Goods": [("Good", "Supply"), ("A", 5)]}
    assert read(xlsx(sheets), selling("A")).warnings == []
    assert "terms differ" in read(xlsx(sheets), selling("A", supply=4)).warnings[0]


@pytest.mark.parametrize(
    "header",
    [
        "BIDDER,ITEMS,BID",
        "bidder_name,goods,amount",
        "Company,Lots,Offer (EUR)",
        "Name:,Package,Bid price in €",
        "Id,Item,Value",
    ],
)
def test_headings_have_synonyms_in_any_letter_case(header):
    assert bids(f"{header}\nx,A; B,10\n") == [("x", {"A": 1, "B": 1}, "10.00")]


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("Bidder,Bundle,Price,Amount", "column D (Amount): Both this and column C (Price)"),
        ("Bidder,Bundle,Price,Bidder", "could hold the bidder"),
        ("Bidder,Bundle,Unit price", "no price column"),
        ("Bidder,Bundle,Price (per unit)", "for the whole bid"),
        ("Bidder,Bundle,Price (EUR thousands)", "in full"),
        ("Bidder,Bundle,Price (k€)", "in full"),
        ("Who,Lots,Price", "no bidder column"),
        ("Bidder,Wish,Price", "no bundle column"),
        ("Bidder,Quantity,Price", "no bundle column"),
        ("Good,Supply\nA,2\nBidder,Bundle,Price", "row 1: Put the goods on a sheet of their own"),
        (
            "y,B,5",
            "No header row was found, such as Bidder, Bundle, Price; or Bidder, Price and a column for each good.",
        ),
    ],
)
def test_a_header_that_leaves_doubt_is_refused(header, message):
    assert message in str(refusal(f"{header}\nx,A,10\n"))


def test_bids_that_repeat_the_reserve_are_not_taken_for_goods():
    assert bids("Company,Lots,Bid,Reserve\nx,A,10,5\n") == [("x", {"A": 1}, "10.00")]


def test_the_notes_say_how_the_sheet_was_understood():
    file = read("Spring sale\n\nBid;Company;Lots;Email;Status\n1,5 €;x;A;x@example.org;late\n".encode("utf-16"))
    assert file.format == "CSV"
    assert file.notes == [
        "The text is in UTF-16, with semicolons between the cells.",
        'A row for each bid, with its bundle in one cell, under the header in row 3: price in column A ("Bid"), '
        'bidder in column B ("Company"), bundle in column C ("Lots").',
        'Columns not read: "Email".',
        'The decimal mark is a comma, as in "1,5 €".',
        'No goods are listed, so every good named has supply 1 and no reserve: "A".',
        "Amounts are in €.",
    ]
    assert file.warnings == ['Columns not understood, and so not read: "Status".']


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "x,A,1\ny,B,2\nTotal,,3\n",
        HEADER + "x,A,1\ny,B,2\nGrand total:,2,3\n",
        "Bidder,A,B,Price\nx,1,,1\ny,,1,2\nSUM,1,1,3\n",
        LONG + "x,A,1,1\ny,B,1,2\nTotal,,2,3\n",
    ],
)
def test_a_row_of_totals_is_left_out_with_a_warning(text):
    file = read(text)
    assert (file.bidders, file.warnings) == (["x", "y"], ["Left out as totals: row 4."])


def test_a_firm_named_total_can_bid_where_it_cannot_be_a_total():
    assert read(HEADER + "x,A,5\nTotal,A,5\n").bidders == ["x", "Total"]
    assert refusal("Bidder,A,Price\nx,1,1\nTotal,1,5\n").code == "ambiguous_file"


def test_several_errors_come_at_once_and_survive_pickling():
    text = HEADER + "w,A,ten\nx,A,1\n,A,1\nz,Z,1\n"
    faults = pickle.loads(pickle.dumps(refusal(text, selling("A")))).each()
    places = ["row 2, column C (Price)", "row 4, column A (Bidder)", "row 5, column B (Bundle)"]
    assert [fault.place for fault in faults] == places
    file = read(text, selling("A"), skip_invalid=True)
    assert (file.bidders, len(file.skipped)) == (["x"], 3)
    assert len(refusal(HEADER + "x,A,ten\n" * 500).each()) == 20


def test_a_bidder_with_several_bids_is_refused_unless_they_are_exclusive():
    text = HEADER + "x,A,1\ny,A,2\nx,B,5\n"
    fault = refusal(text)
    assert (fault.code, fault.place) == ("duplicate_bidder", "row 2; row 4")
    file = read(text, exclusive=True)
    assert file.bidders == ["x (bid 1)", "y", "x (bid 2)"]
    assert 'Truthfulness does not cover the 1 bidder with several bids ("x")' in file.warnings[0]
    assert "only into a new auction" in refusal(text, selling("A", "B"), exclusive=True).reason


@pytest.mark.slow
def test_long_reads_report_progress():
    stages = []
    read(HEADER + "".join(f"{bid},A,1\n" for bid in range(10_000)), progress=lambda stage, *_: stages.append(stage))
    assert {"Surveying numbers", "Reading", "Checking bids"} <= set(stages)


@pytest.mark.parametrize("data", [GOODS, LINKS, '{"title": "T", "goods": [{"name": "A"}]}'])
def test_goods_or_links_alone_are_an_auction_with_no_bids(data):
    file = read(data, name="T")
    assert file.bidders == []
    assert file.catalog.terms.title == "T" and file.catalog.resources


def test_goods_alone_take_their_title_and_other_terms_from_the_options():
    options = ReadOptions(name="Pasted", terms={"currency": "EUR", "decimals": 0})
    terms = read_file(b"Good\tSupply\tReserve\nQuay 1, north\t2\t5\n", options).catalog.terms
    assert (terms.title, terms.currency) == ("Pasted", "EUR")
    assert [(good.name, good.supply, good.reserve) for good in terms.goods] == [("Quay 1, north", 2, "5")]
    alone = read_file(b"bidder,bundle,price\n", ReadOptions(goods=b"Goods\nA, north\nB\n"))
    assert [good.name for good in alone.catalog.resources] == ["A, north", "B"]
    for data, message in (
        (b"A,2\nB,3\n", "No header row"),
        (b"Good,Reserve\nA,0.5\n", "row 2, column B"),
        (b"Good\n", "no goods"),
    ):
        with pytest.raises(Refusal, match=message):
            read_file(b"bidder,bundle,price\n", ReadOptions(goods=data, terms=options.terms))


@pytest.mark.slow
@needs_data
def test_the_public_tables_read_once_their_bids_are_exclusive():
    small, large = ((DATA / "tables" / f"Csv{name}TestFile.csv").read_bytes() for name in ("Bids", "Gsvm"))
    assert refusal(small).code == "duplicate_bidder"
    assert bids(small, exclusive=True)[1:] == [
        ("A (bid 2)", {"Item_2": 1, "Item_3": 1, "choice 1": 1}, "120.00"),
        ("B", {"Item_1": 1, "Item_2": 1}, "140.00"),
    ]
    rows = [line.split(",") for line in large.decode().split()[1:]]
    wanted = [row for row in rows if "1" in row[1:-1]]
    owners = list(dict.fromkeys(row[0] for row in wanted))
    file = read(large, exclusive=True, skip_invalid=True)
    assert len(file.skipped) == len(rows) - len(wanted) > 0
    for (_, bundle, value), row in zip(bids_of(file), wanted, strict=True):
        assert set(bundle) == {f"Item{at}" for at in range(1, 19) if row[at] == "1"} | {
            f"choice {owners.index(row[0]) + 1}"
        }
        assert float(value) == float(row[-1])
