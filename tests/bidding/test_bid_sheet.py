"""The issued bid sheet, and the fields that it shares with the form. No server is needed."""

import io
import shutil
import subprocess

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.bidding.sheets import (
    BID,
    FAULTY,
    HARMLESS,
    ID,
    NETWORK,
    ODD,
    ODD_NAMES,
    SALE,
    TENDER,
    filled,
    filtering,
    sorting,
    typing,
)
from truebid.domain.catalog import catalog_of
from truebid.formats.bid_entry import fields_of_bid, read_fields
from truebid.formats.bid_entry.goods_lists import GoodsLists
from truebid.formats.bid_sheet import read_bid_sheet, write_bid_sheet
from truebid.refusals import Invalid, Refusal, TermsChanged

CATALOG = catalog_of(TENDER)
BLANK = write_bid_sheet(ID, CATALOG, "Nordic")


def test_only_the_cells_to_fill_in_are_open_and_each_has_validation():
    book = openpyxl.load_workbook(io.BytesIO(BLANK))
    assert book.sheetnames == ["Start", "Lots", "Packages", "Capacity", "Discounts"]
    assert all(tab.protection.sheet and not tab.protection.autoFilter and not tab.protection.sort for tab in book)
    assert [(each.value, each.protection.locked) for each in book["Lots"][2]] == [
        *((value, True) for value in (1, "Oslo-Rome", "Chilled", 1200, 2000)),
        *[(None, False)] * 3,
    ]
    rules = {str(rule.sqref): (rule.type, rule.formula2) for rule in book["Lots"].data_validations.dataValidation}
    volume = ("whole", "$D2")
    assert rules == {"F2:F4": ("decimal", "IF($E2>0,$E2,1E+15)"), "G2:G4": volume, "H2:H4": volume}


def test_the_first_tab_has_the_rules_and_the_tags_and_claims_truthfulness_only_under_vcg():
    for payments in ("vcg", "core", "bid"):
        catalog = catalog_of(TENDER | {"payments": payments, "award_rules": {"max_winners": 2}})
        start = openpyxl.load_workbook(io.BytesIO(write_bid_sheet(ID, catalog, "Nordic", None, ["new"])))["Start"]
        said = dict(start.values)
        assert (said["Rule"], said["Your tags"]) == ("At most 2 suppliers win.", "new")
        assert ("you do best" in said["Payment"]) == (payments == "vcg")


def test_an_auction_without_volumes_has_no_cells_for_them():
    lots = [{"name": name, "reserve": "5"} for name in "AB"]
    book = openpyxl.load_workbook(io.BytesIO(write_bid_sheet(ID, catalog_of(TENDER | {"goods": lots}))))
    assert [[each.value for each in tab[1]] for tab in book.worksheets[1:]] == [
        ["No.", "Lot", "Units wanted", "Ceiling per unit", "Your price"],
        ["Lots", "Your price", "Either-or group"],
    ]


@pytest.mark.slow
def test_a_sheet_gives_its_bid_however_it_was_sorted_filtered_or_rearranged():
    def everything(book):
        for name in ("percent format", "binary noise", "thousands as text", "filtered", "sorted", "rearranged"):
            HARMLESS[name](book)

    for change in (None, everything, HARMLESS["sorted with its headings"]):
        assert read_bid_sheet(filled(BLANK, change=change), ID, CATALOG) == ("Nordic", BID)


@pytest.mark.slow
def test_a_sheet_survives_a_save_by_libreoffice(tmp_path):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not on PATH")

    def work(book):
        for change in (typing("Lots", "F4", "=6*7000"), sorting, filtering, HARMLESS["percent format"]):
            change(book)

    odd, odd_bid = (
        catalog_of(ODD),
        {"offers": [{"bundle": {name: 1}, "value": "7", "group": None} for name in ODD_NAMES]},
    )
    (tmp_path / "tender.xlsx").write_bytes(filled(BLANK, change=work))
    (tmp_path / "odd.xlsx").write_bytes(write_bid_sheet(ID, odd, "=Odd", odd_bid))
    for kind in ("xlsx", "ods"):
        command = ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless", "--convert-to"]
        command += [kind, "--outdir", "saved", "tender.xlsx", "odd.xlsx"]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
        assert read_bid_sheet((tmp_path / f"saved/tender.{kind}").read_bytes(), ID, CATALOG) == ("Nordic", BID)
        assert read_bid_sheet((tmp_path / f"saved/odd.{kind}").read_bytes(), ID, odd) == ("=Odd", odd_bid)


@pytest.mark.slow
@pytest.mark.parametrize("expected", FAULTY)
def test_an_error_names_its_cell(expected):
    with pytest.raises(Refusal) as refused:
        read_bid_sheet(filled(BLANK, change=FAULTY[expected]), ID, CATALOG)
    assert str(refused.value).startswith(expected)


@pytest.mark.slow
def test_a_sheet_for_another_auction_or_for_older_terms_or_with_no_bid_is_refused():
    sheet = filled(BLANK)
    with pytest.raises(Invalid, match="another auction"):
        read_bid_sheet(sheet, "0" * 24, CATALOG)
    with pytest.raises(TermsChanged, match="older terms"):
        read_bid_sheet(sheet, ID, catalog_of(TENDER | {"currency": "NOK"}))
    for data, reason in ((BLANK, "at least one lot"), (b"Lot,Price\n", "not a workbook"), (sheet[:999], "damaged")):
        with pytest.raises(Invalid, match=reason):
            read_bid_sheet(data, ID, CATALOG)


@pytest.mark.parametrize(
    ("terms", "bid"),
    [
        (TENDER, BID),
        (SALE, {"bundle": {"North": 1, "Crane": 2}, "value": "60.125"}),
        (SALE | {"decimals": 2}, {"bundle": {"North": 1}, "value": "9999999999999.99"}),
        (
            NETWORK,
            {end: NETWORK["network"]["links"][0][end] for end in ("source", "target")} | {"demand": 1, "value": "5.00"},
        ),
    ],
)
def test_a_standing_bid_is_written_into_its_sheet(terms, bid):
    catalog = catalog_of(terms)
    assert read_bid_sheet(write_bid_sheet(ID, catalog, None, bid), ID, catalog) == (None, bid)


@pytest.mark.slow
@settings(max_examples=80)
@given(st.lists(st.text('aA 2x;"\u00d7', min_size=1).filter(str.strip), min_size=1, max_size=5, unique=True), st.data())
def test_a_list_of_goods_is_read_as_it_was_written_whatever_the_names(names, data):
    bundle = data.draw(st.dictionaries(st.sampled_from(names), st.sampled_from([1, 2, 22]), min_size=1))
    lists = GoodsLists(names)
    assert lists.read(lists.write(bundle).strip()) == bundle


@pytest.mark.parametrize(
    ("decimals", "quantity", "price", "expected"),
    [
        (0, "1,000", "15,000", (1000, "15000")),
        (0, "1.000", "15.000", (1000, "15000")),
        (0, "1 000", "\u00a515,000", (1000, "15000")),
        (0, "1,000,000", "1,500,000", (10**6, "1500000")),
        (2, "2.0", "15,000.5", (2, "15000.50")),
        (2, "1", "15,000", (1, "15000.00")),
        (3, "1", "15,000", "value"),
        (0, "1", "15,5", "value"),
        (0, "1,5", "15", "good-0"),
        (0, "1,000.000", "15", "good-0"),
    ],
)
def test_thousands_are_read_wherever_they_cannot_be_decimals(decimals, quantity, price, expected):
    terms = {"title": "T", "currency": "JPY", "decimals": decimals, "goods": [{"name": "A", "supply": 10**6}]}
    bid, faults = read_fields({"good-0": quantity, "value": price}, catalog_of(terms))
    assert ((bid["bundle"]["A"], bid["value"]) if bid else "".join(faults)) == expected


def test_a_revised_bid_keeps_its_meaning():
    once, tier = {"bundle": {"Rome-Oslo": 1}, "value": "7.00", "group": None}, {"up_to": 9, "at_least": 9}
    bid = {"offers": [once, once | tier], "limits": [{"at_most": 0}]}
    assert read_fields(fields_of_bid(bid, CATALOG), CATALOG).bid == bid
