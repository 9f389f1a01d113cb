"""Mail, against aiosmtpd on loopback."""

import json
import re
import secrets

import httpx
import pytest

from tests.client import Auction, call, in_seconds, refusal
from tests.crowd import query
from tests.notifications.conftest import on_sqlite
from tests.rig import eventually
from truebid.domain.mail_texts import MailKind, mail_text
from truebid.domain.rules import promise
from truebid.service.auctions.transitions import locked
from truebid.service.notifications import outbox
from truebid.service.notifications.outbox import Message
from truebid.store import auctions


@pytest.fixture
def server(telling_server):
    return telling_server


def new_address():
    return f"{secrets.token_hex(4)}@firms.test"


def register(auction, *names):
    """With a new address for each, which it returns."""
    emails = {name: new_address() for name in names}
    for item in auction.call("POST", "/bidders", {"names": names, "emails": emails}, expect=201).json()["items"]:
        assert item["token"] is None
        auction.ids[item["name"]] = item["id"]
    return list(emails.values())


def listed(auction, name):
    return next(item for item in auction.everything("/bidders") if item["name"] == name)


def test_bidders_are_invited_told_of_the_deadline_and_of_the_close_and_never_of_an_amount(server, mailbox):
    auction = Auction(server, "No address", title="Häfen", disclosure="full")
    ada, ben = register(auction, "Ada Ærø", "Ben")
    invitation = mailbox.wait_for(ada, "Invitation to bid: Häfen")
    assert f"https://bids.harbour.test/invitation#{invitation.token}" in invitation.text
    assert "Ada Ærø" in invitation.text and invitation.message["From"] == "Harbour Auctions <auctions@harbour.test>"
    auction.tokens["Ada"] = invitation.token
    auction.swap("Ada")
    auction.bid("Ada", "4321.09", expect=201)
    auction.call("PATCH", "", {"closes_at": "2091-05-01T12:00:00+02:00"}, expect=200)
    assert "1 May 2091 at 10:00 UTC" in mailbox.wait_for(ben, "New deadline").text
    record = auction.record()
    assert record["result"]["token_replacements"] == 0
    assert f"https://bids.harbour.test/bid/{auction.id}" in mailbox.wait_for(ada, "Closed").text
    eventually(lambda: listed(auction, "Ben")["mail"] == {"kind": "close", "status": "sent", "failure": None})
    assert [mail.subject.partition(":")[0] for mail in mailbox.to(ada)] == [
        "Invitation to bid",
        "New deadline",
        "Closed",
    ]
    assert not [mail for mail in mailbox.to(ada) if "321.09" in mail.text or "Ben" in mail.text]
    assert "mail" not in listed(auction, "No address")
    seen = [record, auction.get("/events"), auction.get("/outcomes/me/notice", by="Ada")]
    assert "firms.test" not in json.dumps(seen)


@on_sqlite
def test_only_those_without_a_bid_are_reminded_and_only_of_the_present_deadline(server, mailbox):
    postponed = Auction(server, closes_at=in_seconds(600))
    postponed.call("PATCH", "", {"closes_at": in_seconds(99_999)}, expect=200)
    (later,) = register(postponed, "Cy")
    auction = Auction(server)
    ada, ben = register(auction, "Ada", "Ben")
    auction.tokens["Ada"] = mailbox.wait_for(ada, "Invitation").token
    auction.bid("Ada", 5, expect=201)
    auction.call("PATCH", "", {"closes_at": in_seconds(600)}, expect=200)
    ours = f"auction IN (SELECT number FROM auctions WHERE id IN ('{auction.id}', '{postponed.id}'))"
    query(server.database_url, f"UPDATE mailings SET due_at = due_at - 300000000 WHERE kind = 'reminder' AND {ours}")
    mailbox.wait_for(ben, "Reminder")
    eventually(lambda: not auction.get("/mail")["waiting"])
    assert not mailbox.to(ada, "Reminder") and not mailbox.to(later, "Reminder")


@on_sqlite
def test_a_draft_mails_nothing_until_it_opens_and_then_tells_of_removal_and_cancellation(server, mailbox):
    terms = {"title": "Draft", "goods": [{"name": "A"}]}
    abandoned, auction = (
        Auction(server, document=call(server, "POST", "/v1/auctions?draft=true", body=terms, expect=201).json())
        for _ in range(2)
    )
    (unaware,), (ada, ben, cy) = register(abandoned, "Di"), register(auction, "Ada", "Ben", "Cy")
    abandoned.call("POST", "/cancel", expect=200)
    auction.call("DELETE", f"/bidders/{auction.ids['Cy']}?reason=Mistake", expect=204)
    assert refusal(auction.call("POST", f"/bidders/{auction.ids['Ada']}/invitation")) == (409, "not_open")
    mailbox.wait_for(*register(Auction(server), "One who comes later"), "Invitation")
    assert not mailbox.to(ada)
    auction.call("POST", "/open", expect=200)
    mailbox.wait_for(ben, "Invitation")
    auction.call("DELETE", f"/bidders/{auction.ids['Ben']}?reason=Owes 77.70", expect=204)
    assert "77.70" not in mailbox.wait_for(ben, "Removed").text
    auction.call("POST", "/cancel", expect=200)
    mailbox.wait_for(ada, "Cancelled")
    assert not mailbox.to(unaware) and not mailbox.to(cy) and not mailbox.to(ben, "Cancelled")


def test_a_corrected_address_gets_a_new_invitation_but_nobody_takes_over_a_bidder_uncounted(server, mailbox):
    auction, right, auctioneers = Auction(server, "Handed"), new_address(), new_address()
    (wrong,) = register(auction, "Ada")
    auction.tokens["stray"] = mailbox.wait_for(wrong, "Invitation").token
    auction.call("PATCH", f"/bidders/{auction.ids['Ada']}", {"email": right}, expect=200)
    auction.tokens["Ada"] = mailbox.wait_for(right, "Invitation").token
    auction.bid("stray", 1, expect=401)
    auction.bid("Ada", 5, expect=201)
    auction.call("DELETE", "/bids/me", by="Ada", expect=204)
    for name in ("Ada", "Handed"):
        auction.call("PATCH", f"/bidders/{auction.ids[name]}", {"email": auctioneers}, expect=200)
    mailbox.wait_for(*register(auction, "One who comes later"), "Invitation")
    assert not mailbox.to(auctioneers) and listed(auction, "Ada")["token_replacements"] == 0
    assert "mail" not in listed(auction, "Ada")
    auction.bid("Handed", 1, expect=201)
    auction.bid("Ada", 5, expect=201)
    auction.call("POST", f"/bidders/{auction.ids['Ada']}/invitation", key="once", expect=202)
    auction.tokens["Ada"] = mailbox.wait_for(auctioneers, "Invitation").token
    auction.bid("Ada", 6, expect=201)
    auction.call("POST", f"/bidders/{auction.ids['Ada']}/invitation", key="once", expect=202)
    auction.close()
    assert auction.get("/outcomes/me", by="Ada")["token_replacements"] == 1


def test_failures_show_in_the_list_and_a_passing_one_is_tried_again(server, mailbox):
    auction, emails = Auction(server), {"Gone": new_address(), "Busy": new_address(), "Fine": new_address()}
    mailbox.refused |= {emails["Gone"]: "550 No such user", emails["Busy"]: "451 Later"}
    auction.call("POST", "/bidders", {"names": list(emails), "emails": emails}, expect=201)
    mailbox.wait_for(emails["Fine"], "Invitation")
    states = [listed(auction, name)["mail"] for name in ("Gone", "Busy")]
    assert [(state["status"], state["failure"][-6:]) for state in states] == [
        ("failed", "(550)."),
        ("waiting", "(451)."),
    ]
    del mailbox.refused[emails["Busy"]]
    query(server.database_url, "UPDATE mails SET due_at = due_at - 5000000")  # the first pause passes
    auction.tokens["Busy"] = mailbox.wait_for(emails["Busy"], "Invitation").token
    auction.bid("Busy", 5, expect=201)
    assert auction.record()["result"]["token_replacements"] == 0
    eventually(lambda: listed(auction, "Busy")["mail"]["kind"] == "close")
    assert listed(auction, "Gone")["mail"] == states[0]


@on_sqlite
def test_no_name_title_or_address_adds_a_header(server, mailbox):
    sly = "=?utf-8?q?x=0D=0ABcc:_spy@firms.test=0D=0A=0D=0A?= {link}"
    auction = Auction(server, title=sly, seller=sly, contact=sly)
    mail = mailbox.wait_for(*register(auction, f'{sly}", <spy@firms.test>'), "Invitation")
    headers = "From To Reply-To Date Subject Message-ID Auto-Submitted Content-Type Content-Transfer-Encoding"
    assert sorted(mail.message.keys()) == sorted([*headers.split(), "MIME-Version"])
    assert sly in mail.text and len(mail.message["To"].addresses) == 1
    for address in ("a@b.test\r\nBcc: spy@firms.test", "a@b.test, spy@firms.test", "=?utf-8?q?a?=@b.test"):
        auction.call("POST", "/bidders", {"names": ["y"], "emails": {"y": address}}, expect=422)


def test_without_a_mail_server_the_auctioneer_gets_the_token(shared_server):
    auction = Auction(shared_server("sqlite"))
    body = {"names": ["x"], "emails": {"x": new_address()}}
    (item,) = auction.call("POST", "/bidders", body, expect=201).json()["items"]
    auction.tokens["x"] = item["token"]
    assert "sends no mail" in auction.call("POST", f"/bidders/{item['id']}/invitation", expect=422).text
    auction.bid("x", 5, expect=201)


@on_sqlite
def test_a_mail_names_the_seller_and_gives_the_deadline_in_its_time_zone(server, mailbox):
    terms = {"seller": "Port of Oslo", "contact": "Kari, +47 555 0100 (kari@havn.test).", "time_zone": "Europe/Oslo"}
    auction = Auction(server, closes_at="2091-05-01T22:30:00Z", **terms)
    mail = mailbox.wait_for(*register(auction, "Ada"), "Invitation")
    assert mail.message["Reply-To"] == "kari@havn.test"
    assert 'Port of Oslo invites you to bid in "Test".' in mail.text and promise(auction.document).advice in mail.text
    assert "ends on 2 May 2091 at 00:30 in Europe/Oslo (1 May 2091 at 22:30 UTC)." in mail.text
    assert mail.text.endswith(f"\n\nPort of Oslo\nContact: {terms['contact']}\n")


def test_an_invitation_claims_truthfulness_only_where_it_holds():
    def invitation(**terms):
        return mail_text(MailKind.INVITATION, "T", "open", "9999-12-31T23:59:00Z", "Ada", "link", terms).text

    tender = {"rule": "optimal", "direction": "buy", "time_zone": "Pacific/Auckland"}
    assert "your true cost" in invitation(**tender) and "true" not in invitation(**tender, payments="bid")


def test_a_text_of_any_kind_reaches_one_bidder_all_of_them_or_a_plain_address(server, mailbox, context):
    auction, keyholder = Auction(server, "No address", seller="The port"), new_address()
    ada, ben = register(auction, "Ada", "Ben")
    with context.database.session() as db:
        row = auctions.by_id(db, auction.id)
    with locked(context, row) as (db, row):
        for number in (1, 2):
            outbox.to_all_bidders(db, row, Message("answer", f"Answer {number}", "Is {link} a word? Yes."))
        outbox.to_bidder(db, row, row.first + 1, Message("admission", "Admitted", "Welcome."))
        outbox.to_address(db, row, keyholder, "Kim", Message("release", "Your turn", "Release it here:", "/key"))
    page = f"https://bids.harbour.test/bid/{auction.id}"
    assert mailbox.wait_for(ben, "Answer", 2).text == f"Hello Ben,\n\nIs {{link}} a word? Yes.\n\n{page}\n\nThe port\n"
    assert "here:\n\nhttps://bids.harbour.test/key\n" in mailbox.wait_for(keyholder, "Your turn").text
    assert mailbox.wait_for(ada, "Admitted") and not mailbox.to(ben, "Admitted")


@on_sqlite
def test_links_on_pages_start_with_the_public_address(server):
    auction = Auction(server)
    with httpx.Client(base_url=server.url, cookies={"truebid_auctioneer": auction.token}, trust_env=False) as browser:
        csrf = re.search('name="csrf" value="(.*?)"', browser.get(f"/auctions/{auction.id}").text)[1]
        page = browser.post(f"/auctions/{auction.id}/invite", data={"csrf": csrf, "names": "Ada"}).text
    assert "https://bids.harbour.test/invitation#tb_" in page and server.url not in page
