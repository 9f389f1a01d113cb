"""Questions, answers and announcements, and the mails about those and the rest of the procedure."""

import pytest

from tests.client import Auction, refusal
from tests.notifications.conftest import mailbox, telling_server  # noqa: F401
from tests.notifications.listeners import Receiver
from tests.organisations.parties import Organisation, apply, upload
from truebid.domain.procedure import MAX_WAITING_QUESTIONS


def ask(auction, name, text, **options):
    return auction.call("POST", "/questions", {"text": text}, by=name, **options)


def test_every_bidder_reads_the_same_answers_and_nothing_of_who_asked(server):
    auction = Auction(server, "Nordic", "rival")
    never, first, second = (ask(auction, "Nordic", text, key=text).json() for text in ("0?", "Nordic's tolls?", "2?"))
    assert ask(auction, "Nordic", "0?", key="0?", expect=201).json() == never
    before = auction.get("/events", by="rival")["items"]
    assert [event["type"] for event in before] == ["auction.opened", "bidder.added"]
    assert (
        auction.get("/questions", by="rival")["items"]
        == auction.get("/questions", "rival", waiting=True)["items"]
        == []
    )
    assert auction.get("/questions", "Nordic", waiting=True)["items"] == [never, first, second]

    auction.call("POST", f"/questions/{second['id']}/answer", {"text": "Two"}, expect=200)
    reply, path = {"text": "Yes", "question": "Tolls?"}, f"/questions/{first['id']}/answer"
    assert auction.call("POST", path, reply, expect=200).json() == auction.call("POST", path, reply).json()
    assert refusal(auction.call("POST", path, {"text": "No"})) == (409, "already_decided")

    own, rivals = (auction.everything("/questions", by=name, limit=1) for name in ("Nordic", "rival"))
    assert own == rivals and [(each["text"], each["answer"]) for each in own] == [("2?", "Two"), ("Tolls?", "Yes")]
    told = [auction.get("/events", by=name)["items"][len(before) :] for name in ("Nordic", "rival")]
    assert told[0] == told[1] and [event["data"]["question"] for event in told[0]] == [second["id"], first["id"]]
    assert "Nordic" not in str([rivals, told]) and auction.ids["Nordic"] not in str([rivals, told])
    askers = [(each["asker"]["name"], each["asker"]["text"]) for each in auction.everything("/questions", limit=2)]
    assert askers == [("Nordic", "0?"), ("Nordic", "Nordic's tolls?"), ("Nordic", "2?")]


def test_questions_are_limited_and_end_with_the_bidding_but_announcements_do_not(any_server):
    auction, other = Auction(any_server, "x", "y", "gone"), Auction(any_server)
    for text in ("", "\x00", "x" * 10_001, 5):
        ask(auction, "x", text, expect=422)
    ids = [ask(auction, "x", "Why?", expect=201).json()["id"] for _ in range(MAX_WAITING_QUESTIONS)]
    assert refusal(ask(auction, "x", "Why?")) == (413, "too_large")
    ask(auction, "y", "Why?", expect=201)
    other.call("POST", f"/questions/{ids[0]}/answer", {"text": "So"}, expect=404)
    auction.call("POST", f"/questions/{ids[0]}/answer", {"text": "So"}, expect=200)
    ask(auction, "x", "Why?", expect=201)
    auction.call("DELETE", f"/bidders/{auction.ids['gone']}?reason=Insolvent", expect=204)
    assert refusal(ask(auction, "gone", "Why?")) == (403, "bidder_removed")

    auction.call("POST", "/cancel", expect=200)
    late = ask(auction, "y", "Why?"), auction.call("POST", f"/questions/{ids[1]}/answer", {"text": "So"})
    assert set(map(refusal, late)) == {(409, "auction_closed")}
    posted, again = (auction.call("POST", "/announcements", {"text": "Sorry"}, key="k").json() for _ in range(2))
    assert auction.get("/announcements", by="y")["items"] == [posted] == [again]
    assert auction.get("/events", by="y")["items"][-1]["data"]["announcement"] == posted["id"]


@pytest.mark.parametrize("telling_server", ["sqlite"], indirect=True)
def test_mail_goes_out_only_once_a_member_has_acted_and_names_no_asker(telling_server, mailbox):  # noqa: F811
    auction = Auction(telling_server, title="Lanes", admission="application")
    names = ("asker", "rival", "rejected", "junk", "undecided")
    address = {name: f"{name}-{auction.id}@haul.test" for name in names}
    asker, rival, rejected, junk, _ = (apply(auction, name, email=address[name]) for name in names)
    auction.call("POST", "/applications/dismiss", {"ids": [junk[-24:]], "reason": "Junk"}, expect=200)
    auction.call("POST", f"{rejected}/reject", {"reason": "No licence"}, expect=200)
    for path in (asker, rival):
        auction.call("POST", f"{path}/admit", expect=200)
    question = ask(auction, "asker", "Tolls?").json()
    auction.call("POST", f"/questions/{question['id']}/answer", {"text": "Included"}, expect=200)
    auction.call("POST", "/announcements", {"text": "A visit on Friday"}, expect=201)
    upload(auction, "lanes.pdf", b"new", expect=201)

    assert "No licence" in mailbox.wait_for(address["rejected"], "Application not admitted: Lanes").text
    assert f"/applied/{auction.id}" in mailbox.wait_for(address["rival"], "You can now bid").text
    answer = mailbox.wait_for(address["rival"], "Question answered").text
    assert "Tolls?" in answer and "Included" in answer and "asker" not in answer
    for name in ("asker", "rival"):
        assert "A visit on Friday" in mailbox.wait_for(address[name], "Announcement").text
        assert "lanes.pdf" in mailbox.wait_for(address[name], "Addendum").text
    assert mailbox.to(address["junk"]) == mailbox.to(address["undecided"]) == []
    assert mailbox.to(address["rival"], "Invitation") == []
    auction.bid("rival", 5, expect=201)


@pytest.mark.parametrize("telling_server", ["sqlite"], indirect=True)
def test_the_webhook_of_an_answer_names_the_member_and_not_the_asker(telling_server):  # noqa: F811
    firm = Organisation(telling_server)
    auction, clerk = firm.auction("Nordic"), firm.add("Clerk", "manager")
    question = ask(auction, "Nordic", "Tolls?").json()["id"]
    with Receiver() as receiver:
        hook = firm.call("POST", "/webhooks", {"url": receiver.url}, expect=201).json()
        firm.call("POST", f"/auctions/{auction.id}/questions/{question}/answer", {"text": "No"}, by=clerk, expect=200)
        told = receiver.of_type("question.answered")[0].json
        firm.call("DELETE", f"/webhooks/{hook['id']}", expect=204)
    assert told["data"] == {"auction": auction.id, "question": question} and told["actor"]["name"] == "Clerk"
