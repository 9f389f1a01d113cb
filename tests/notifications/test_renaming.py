"""A bidder hears that it was renamed, and its signed receipt shows it against the record."""

import json

import pytest

import truebid as library
from tests.client import Auction
from tests.notifications.conftest import on_sqlite
from tests.notifications.test_mail import new_address
from truebid.verifier.names import is_correction


def rename(auction, who, name):
    auction.call("PATCH", f"/bidders/{auction.ids[who]}", {"name": name}, expect=200)


@on_sqlite
def test_swapped_names_fail_the_check_and_a_corrected_spelling_is_pointed_out(
    telling_server, mailbox, truebid, tmp_path
):
    names = ("Alder", "Birch", "Cedra Ltd", "Fir", "Same")
    auction, address = Auction(telling_server, *names, disclosure="full"), new_address()
    auction.call("PATCH", f"/bidders/{auction.ids['Birch']}", {"email": address}, expect=200)
    for value, name in enumerate(names, 1):
        auction.bid(name, value, expect=201)
    receipts = {name: auction.get("/bids/me/receipt", by=name) for name in names}
    for who, name in (
        ("Alder", "-"),
        ("Birch", "Alder"),
        ("Alder", "Birch"),
        ("Cedra Ltd", "Cedar Ltd."),
        ("Fir", "Oak"),
    ):
        rename(auction, who, name)
    assert 'from "Birch" to "Alder"' in mailbox.wait_for(address, "Your name was changed").text
    (event,) = [each["data"] for each in auction.everything("/events", by="Birch") if each["type"] == "bidder.renamed"]
    assert (event["previous_name"], event["name"]) == ("Birch", "Alder")
    (file := tmp_path / "record.json").write_text(json.dumps(record := auction.record()))

    def check(name):
        (receipt := tmp_path / "receipt.json").write_text(json.dumps(receipts[name]))
        return truebid("verify", receipt, "--record", file)

    swapped, corrected = check("Birch"), check("Cedra Ltd")
    assert swapped.code == 1 and 'is for "Birch", but the record gives this bid to "Alder"' in swapped.out
    assert corrected.code == 0 and 'is for "Cedra Ltd", but the record gives this bid to "Cedar Ltd."' in corrected.out
    assert check("Fir").code == 1 and "differ" not in check("Same").out
    verified = {name: library.verify(receipts[name], record=record) for name in names}
    assert [(each.ok, len(each.warnings)) for each in verified.values()] == [(0, 0), (0, 0), (1, 1), (0, 0), (1, 0)]
    assert library.verify(auction.get("/outcomes/me/notice", by="Fir"), record=record).ok
    assert library.verify(receipts["Birch"], record=auction.get("/record", by="Birch")).ok  # it has no names


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("Brich", "Birch Ltd.", True),
        ("NORD-FRAKT AS", "Nordfrakt AS", True),
        ("Muller & Sohn", "Müller & Sohn", True),
        ("Alder Timber Ltd", "Birch Timber Ltd", False),
        ("Depot 1001", "Depot 1002", False),
        ("Bidder A", "Bidder B", False),
        ("Birch", "...", False),
    ],
)
def test_what_counts_as_a_correction_of_spelling(old, new, expected):
    assert is_correction(old, new) == is_correction(new, old) == expected


def test_the_limit_on_a_removals_reason_calls_it_a_reason(any_server):
    auction = Auction(any_server, "x")
    refused = auction.call("DELETE", f"/bidders/{auction.ids['x']}", params={"reason": "x" * 201}, expect=422)
    assert refused.json()["detail"] == "reason: Give the reason as one line of at most 200 characters."
