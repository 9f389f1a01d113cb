"""A record is in the second format exactly when the released verifier could not read it."""

import json
import subprocess
import sys

import pytest

from tests.client import Auction
from tests.support import CASES, ROOT, record_of
from tests.verifier.records import AUCTIONS, replaced, sample, sealed

SECOND = "truebid-record/2"
GOODS = AUCTIONS["goods"]
NEW = {
    "a description": GOODS | {"description": 'Cash "only".\n\tNo returns.'},
    "a seller": AUCTIONS["network"] | {"seller": "The port", "contact": "The office"},
    "a good's description": GOODS | {"goods": [good | {"description": "Wet\nand cold"} for good in GOODS["goods"]]},
    "the rule optimal": GOODS | {"rule": "optimal"},
}


def released_verdict(record):
    command = [sys.executable, "-I", "-S", ROOT / "tests" / "stored" / "verifier-0.1.0", "-"]
    return subprocess.run(command, input=json.dumps(record).encode(), capture_output=True).returncode


@pytest.mark.parametrize("auction", [*AUCTIONS.values(), CASES["no-bids"]["auction"]])
def test_the_released_verifier_passes_an_auction_that_uses_nothing_new(check, auction):
    record = record_of(auction | {"direction": "sell", "max_offers": None, "description": None})
    assert released_verdict(record) == 0
    assert check(sealed(record | {"format": SECOND})).code == 2


@pytest.mark.parametrize("name", NEW)
def test_anything_new_makes_the_second_format(check, name):
    record = record_of(NEW[name])
    assert (record["format"], check(record).code, released_verdict(record)) == (SECOND, 0, 2)
    assert check(sealed(record | {"format": "truebid-record/1"})).code == 2


def test_a_receipt_binds_the_description(check):
    record = record_of(NEW["a description"])
    assert check(replaced(record, ("auction", "description"), "Cash only.")).failed == {"receipts", "digests"}


def test_a_greedy_record_cannot_claim_to_be_a_tender(check):
    assert check(sealed(replaced(sample("goods"), ("auction", "direction"), "buy") | {"format": SECOND})).failed == {
        "terms"
    }


def test_a_removed_bid_is_listed_under_the_digest_and_found_by_its_receipt(server, check):
    auction = Auction(server, "x", "y")
    receipt = auction.bid("x", 9, expect=201).json()["receipt"]
    auction.bid("y", 5, expect=201)
    auction.call("DELETE", f"/bidders/{auction.ids['x']}", params={"reason": "No deposit"}, expect=204)
    record = auction.record()
    assert (record["format"], record["removed"]) == (SECOND, [{"receipt": receipt, "reason": "No deposit"}])
    done = check(record, receipt)
    assert done.code == 1 and "removed 1 of the bids" in done.out and 'before the close: "No deposit".' in done.out
    assert check(replaced(record, ("removed", 0, "reason"), "Asked to leave")).failed == {"digests"}
    assert check(replaced(record, ("removed",), ...) | {"format": "truebid-record/1"}).failed == {"digests"}
    also_standing = replaced(record, ("removed", 0, "receipt"), record["outcomes"][0]["receipt"])
    assert check(sealed(also_standing)).failed == {"bids"}


def test_the_third_formats_stored_records_hold_and_its_notice_says_what_the_payments_mean(truebid):
    folder = ROOT / "tests" / "stored" / "0.3.0"
    for name in ("cover", "as-bid", "core", "core-lemmas"):
        assert truebid("verify", folder / f"record-{name}.json").code == 0
    run = truebid("verify", folder / "notice.json", "--record", folder / "record-freight.json")
    assert run.code == 0 and "Offer 2 won 60 times" in run.out and "That rule is truthful." in run.out
