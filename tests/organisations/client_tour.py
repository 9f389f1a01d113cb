"""Every route of an organisation's procedure through the client, for the test that the client reaches all routes."""

import hashlib

import pytest

import truebid
from tests.client import GOODS
from tests.support import ROOT
from truebid import refusals


def run_a_procedure(owner):
    member = owner.add_member("Purchasing", "viewer", email="Buying@mill.example")
    assert owner.change_member(member, role="manager", email=None) == owner.read_member(member)
    manager = owner.with_token(owner.replace_member_token(member))
    assert manager.read_own_member() == list(owner.list_members())[-1]
    assert owner.set_keeping_period(30) == manager.read_organisation()

    draft = manager.create_auction(title="Open call", goods=GOODS, admission="application", draft=True)
    manager.remove_document(draft, manager.add_document(draft, b"wrong", name="old.txt"))
    file = manager.add_document(draft, ROOT / "examples" / "harbour.csv")
    auction, anybody = manager.open_auction(draft), owner.with_token("none")
    (listed,) = anybody.read_open_call(auction).files
    content = anybody.download_public_document(auction, listed)
    assert hashlib.sha256(content).hexdigest() == file.sha256 == auction.documents[0].sha256

    wanted, unwanted, junk = (anybody.apply(auction, name, note="Hello") for name in ("x", "y", "z"))
    bidder = anybody.with_token(wanted)
    with pytest.raises(refusals.NotAdmitted):
        bidder.read_auction(auction)
    assert manager.admit_application(auction, wanted).bidder == bidder.read_own_application(auction).bidder
    assert manager.reject_application(auction, unwanted, "No licence").reason == "No licence"
    assert manager.dismiss_applications(auction, [junk], "Junk").items[0].status == "rejected"
    assert [each.name for each in manager.list_applications(auction, status="rejected")] == ["y", "z"]

    question = bidder.ask_question(auction, "Are our tolls paid?")
    assert list(bidder.list_questions(auction, waiting=True)) == [question]
    assert manager.answer_question(auction, question, "Yes", reworded="Are tolls paid?").asker.name == "x"
    assert [(each.text, each.answer) for each in bidder.list_questions(auction)] == [("Are tolls paid?", "Yes")]
    assert [manager.post_announcement(auction, "A visit")] == list(bidder.list_announcements(auction))
    assert bidder.download_document(auction, next(bidder.list_documents(auction))) == content

    bid = bidder.place_bid(auction, bundle=["A"], value=5)
    manager.close_auction(auction)
    assert truebid.verify(manager.download_record(auction), bid.receipt).outcome.won
    assert next(owner.list_events(auction)).actor.name == "Purchasing"
    assert (
        b"Purchasing" in owner.download_history_csv(auction) and owner.download_history_workbook(auction)[:2] == b"PK"
    )
    with pytest.raises(refusals.StillKept):
        owner.erase_auction(auction)
    owner.remove_member(member)
