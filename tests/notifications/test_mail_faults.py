"""A real worker against a mail server that refuses, stalls, or takes a mail and says that it has not."""

import json
from contextlib import closing
from threading import Event
from types import SimpleNamespace

import pytest

from tests.client import Auction
from tests.crowd import query
from tests.notifications.conftest import on_sqlite
from tests.notifications.test_mail import listed, new_address, register
from tests.notifications.test_smtp import SETUP
from tests.organisations.parties import Organisation
from tests.rig import eventually
from truebid.service.context import Context
from truebid.service.notifications import mail_sender
from truebid.settings import Settings


@pytest.fixture
def server(telling_server):
    return telling_server


def invite(auction, answers, **replies):
    """Registers each name with a new address, which gets this reply. Returns the addresses."""
    emails = {name: new_address() for name in replies}
    answers.update({emails[name]: reply for name, reply in replies.items()})
    for item in auction.call("POST", "/bidders", {"names": list(emails), "emails": emails}, expect=201).json()["items"]:
        auction.ids[item["name"]] = item["id"]
    return list(emails.values())


def failures(auction, count):
    return eventually(lambda: sum(each["mails"] for each in auction.get("/mail")["failures"]) == count)


def test_a_fault_of_the_set_up_is_told_from_a_bad_address_logged_and_cured_by_sending_again(server, mailbox, token):
    auction, sign_in = Auction(server, token=token), "530 5.7.0 Authentication required"
    ada, ben, gone = invite(auction, mailbox.refused, Ada=sign_in, Ben=sign_in, Gone="550 5.1.1 No such user")
    failures(auction, 3)
    report = auction.get("/mail")
    assert [(each["cause"], each["mails"], each["retrying"]) for each in report["failures"]] == [
        ("setup", 2, True),
        ("address", 1, False),
    ]
    assert (report["waiting"], report["failed"], listed(auction, "Ada")["mail"]["cause"]) == (2, 1, "setup")
    logged = server.worker.log.splitlines()
    lines = [json.loads(line) for line in logged if auction.id in line and "mail was not" in line]
    assert ("setup", sign_in) in [(line["cause"], line["detail"]) for line in lines]
    query(server.database_url, f"UPDATE mails SET due_at = NULL WHERE address IN ('{ada}', '{ben}')")  # a day passes
    for address in (ada, ben, gone):
        del mailbox.refused[address]
    assert auction.call("POST", "/mail/retry", expect=202).json() == {"waiting": 3, "failed": 0, "failures": []}
    for name, address in (("Ada", ada), ("Ben", ben), ("Gone", gone)):
        auction.tokens[name] = mailbox.wait_for(address, "Invitation").token
        auction.bid(name, 5, expect=201)
    assert auction.close()["token_replacements"] == 0


def test_a_repeated_invitation_leaves_the_first_link_alive_until_either_is_accepted(server, mailbox, token):
    auction = Auction(server, token=token)
    ada, ben = invite(auction, mailbox.after_data, Ada="451 Taken, in truth", Ben="554 Rejected")
    failures(auction, 2)
    assert listed(auction, "Ben")["mail"].items() >= {"status": "failed", "cause": "content"}.items()
    auction.tokens["Ben"] = mailbox.wait_for(ben, "Invitation").token
    auction.swap("Ben")
    del mailbox.after_data[ada]
    auction.call("POST", "/mail/retry", expect=202)
    mailbox.wait_for(ada, "Invitation", 2)
    auction.tokens["first"], auction.tokens["second"] = (mail.token for mail in mailbox.to(ada)[:2])
    auction.bid("second", 1, expect=201)
    auction.bid("first", 2, expect=201)
    replaced = auction.tokens["first"]
    auction.swap("first")
    auction.tokens["replaced"] = replaced
    assert [auction.bid(name, 3).status_code for name in ("first", "second", "replaced")] == [201, 401, 401]
    eventually(lambda: listed(auction, "Ben")["mail"]["status"] == "sent")
    assert len(mailbox.to(ben)) == 1


@on_sqlite
def test_one_auctioneers_many_slow_mails_do_not_delay_anothers_invitation(server, mailbox, token):
    crowded, released = Auction(server, token=token), Event()
    addresses = invite(crowded, mailbox.held, **{f"Firm {number}": released for number in range(150)})
    try:
        mailbox.wait_for(addresses[0], "Invitation")
        mailbox.wait_for(*register(Auction(server), "Ada"), "Invitation")
        assert crowded.get("/mail")["waiting"] == 150
        crowded.call("POST", "/cancel", expect=200)
        crowded.call("DELETE", expect=204)
    finally:
        released.set()


def test_after_a_421_the_server_is_left_alone_for_longer_each_time(any_server, mailbox, monkeypatch):
    """That server sends no mail, so this test is the only sender, and has its own clock."""
    clock, busy, later = SimpleNamespace(now=0), new_address(), new_address()
    monkeypatch.setattr(mail_sender, "time", SimpleNamespace(monotonic=lambda: clock.now))
    monkeypatch.setattr(mail_sender, "_back_off", mail_sender._BackOff())
    auction, emails = Organisation(any_server).auction(), {"Busy": busy, "Later": later}
    auction.call("POST", "/bidders", {"names": list(emails), "emails": emails}, expect=201)
    auction.call("POST", "/cancel", expect=200)
    url, mailbox.refused[busy] = any_server.database_url, "421 Too many connections"
    ((auctioneer,),) = query(url, f"SELECT auctioneer FROM auctions WHERE id = '{auction.id}'")
    context = Context(Settings(database_url=url, **SETUP | {"smtp_url": f"smtp://127.0.0.1:{mailbox.port}"}))
    with closing(context.database):
        for pause in (5, 30):
            mail_sender.take_turn(context, auctioneer)
            query(url, f"UPDATE mails SET due_at = 1 WHERE address = '{busy}'")
            clock.now += pause - 1
            assert mail_sender.waiting(context) == [] and not mailbox.to(later)
            clock.now += 1
            assert (auctioneer, auctioneer) in mail_sender.waiting(context)
        del mailbox.refused[busy]
        mail_sender.take_turn(context, auctioneer)
    assert mailbox.to(busy, "Cancelled") and mailbox.to(later, "Cancelled")
