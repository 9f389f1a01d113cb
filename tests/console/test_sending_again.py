"""Mail and webhooks that fail, as the auctioneer sees and mends them."""

import pytest
from playwright.sync_api import expect
from standardwebhooks.webhooks import Webhook

from tests.client import Auction
from tests.console.steps import press, says
from tests.notifications.listeners import Mailbox, Receiver
from tests.notifications.test_mail import new_address
from tests.notifications.test_mail_faults import failures, invite
from tests.notifications.test_webhooks import Hook
from tests.rig import TOKEN, eventually
from tests.serving import server_and_worker


@pytest.fixture(scope="module")
def site(new_database):
    with Mailbox() as mailbox:
        mail = {"smtp_url": f"smtp://127.0.0.1:{mailbox.port}", "mail_from": "a@harbour.test"}
        settings = mail | {"public_url": "https://bids.harbour.test", "webhook_hosts": "127.0.0.1"}
        with server_and_worker(new_database("sqlite"), **settings) as server:
            server.mailbox = mailbox
            yield server


def test_failed_mail_is_explained_and_sent_again_and_only_what_was_mailed_is_called_so(site, auctioneer, look):
    auction, mailbox, page = Auction(site), site.mailbox, auctioneer
    ada, _ = invite(auction, mailbox.refused, Ada="530 Sign in", Ben="550 5.1.1 No such user")
    failures(auction, 2)
    page.goto(f"/auctions/{auction.id}")
    says(page, "The addresses are not at fault.")
    says(page, "Correct the address")
    expect(page.get_by_text("Invitation mailed")).to_have_count(0)
    look(page, "mail-failed")

    mailbox.refused.clear()
    press(page, "Send again")
    eventually(lambda: auction.get("/mail") == {"waiting": 0, "failed": 0, "failures": []})
    page.reload()
    expect(page.get_by_text("Invitation mailed")).to_have_count(2)

    auction.tokens["Ada"] = mailbox.wait_for(ada, "Invitation").token
    auction.swap("Ada")
    auction.call("PATCH", f"/bidders/{auction.ids['Ada']}", {"email": new_address()}, expect=200)
    page.reload()
    says(page, "Nothing mailed to this address yet")
    expect(page.get_by_text("Invitation mailed")).to_have_count(1)


def test_a_failed_message_is_sent_again_and_the_secret_is_changed_with_an_overlap(site, auctioneer, look):
    with Receiver(429, retry_after="3600") as receiver:
        hook, page = Hook(site, TOKEN, receiver.url), auctioneer
        Auction(site)
        eventually(lambda: hook.deliveries(failed=True))
        page.emulate_media(color_scheme="dark")
        page.goto(f"/webhooks/{hook.id}")
        says(page, "has asked for a pause")
        look(page, "webhook-failed")

        page.get_by_text("Change the secret").click()
        press(page, "Make a new secret")
        secret = page.get_by_label("Secret", exact=True).input_value()
        page.get_by_role("button", name="Send again").click()
        _, again = receiver.of_type("auction.opened", 2)
        for either in (hook.secret, secret):
            assert Webhook(either).verify(again.body, again.headers)["type"] == "auction.opened"
