"""Webhooks. The guard is tried on its decision alone, or against a receiver on loopback."""

import asyncio
import datetime
import socket
import ssl
from contextlib import suppress
from email.utils import format_datetime
from itertools import pairwise

import httpx
import pytest
from standardwebhooks.webhooks import Webhook, WebhookVerificationError

from tests.client import Auction, call, refusal
from tests.crowd import query
from tests.notifications.conftest import on_sqlite
from tests.notifications.listeners import Receiver, self_signed
from tests.rig import TOKEN, Command, Server, eventually
from truebid.domain.destinations import checked_url, is_exempt, is_public
from truebid.domain.retries import next_attempt
from truebid.domain.values import from_microseconds
from truebid.refusals import Invalid
from truebid.service.context import Context
from truebid.service.notifications import webhook_request, webhooks
from truebid.settings import Settings
from truebid.store.webhooks import DeliveryRow, WebhookRow

PRIVATE = """0.0.0.0 10.1.2.3 100.64.0.1 127.0.0.1 127.9.9.9 169.254.1.1 172.16.0.1 192.0.0.170 192.0.0.9 192.0.2.1
    192.168.0.1 198.18.0.1 224.0.0.1 240.0.0.1 255.255.255.255 :: ::1 ::127.0.0.1 ::ffff:10.0.0.1 64:ff9b::10.0.0.1
    64:ff9b:1::1 2001::1 2001:db8::1 2002:a00:1:: fc00::1 fe80::1 fe80::1%eth0 fec0::1 ff02::1 ff0e::1"""
UNCALLABLE = """http://127.0.0.1/ http://localhost:8000 http://a.LOCALHOST./ http://[::1]/ http://2130706433/
    http://0x7f.1/ http://[::ffff:7f00:1]/ http://10.0.0.1:80 ftp://example.com/ file:///hook example.com http://
    http://a..b/ https://user:word@example.com/ http://example.com:0/ http://example.com:65536/ http://xn--a/
    http://a%20b/ http://example.com/\x00 http://example.com/\ud800"""


class Hook:
    def __init__(self, server, token, url, key=None):
        self.server, self.token = server, token
        self.document = call(server, "POST", "/v1/webhooks", token, {"url": url}, key=key, expect=201).json()
        self.id, self.secret = self.document["id"], self.document["secret"]
        self.path = f"/v1/webhooks/{self.id}"

    def call(self, method, path="", expect=200, **options):
        return call(self.server, method, self.path + path, self.token, expect=expect, **options)

    def deliveries(self, **params):
        return self.call("GET", "/deliveries", params=params).json()["items"]

    def hurry(self, delivery):
        """Ends the pause before a message's next attempt, and returns how the message stands."""
        pausing = f"id = '{delivery['id']}' AND due_at > 0"
        query(self.server.database_url, f"UPDATE webhook_deliveries SET due_at = 1 WHERE {pausing}")
        return self.deliveries()[0]


@pytest.fixture
def server(telling_server):
    return telling_server


def seconds_between(earlier, later):
    return (datetime.datetime.fromisoformat(later) - datetime.datetime.fromisoformat(earlier)).total_seconds()


def test_only_public_addresses_pass_the_guard():
    assert [address for address in PRIVATE.split() if is_public(address)] == []
    assert all(map(is_public, ["8.8.8.8", "172.32.0.1", "2606:4700::1111", "::ffff:8.8.8.8", "64:ff9b::8.8.8.8"]))


@pytest.mark.parametrize(
    "url",
    [
        *UNCALLABLE.split(),
        "",
        "http://example.com/\r\nHost: x",
        f"http://a.com/{'a' * 2000}",
        f"http://{'a' * 64}.com/",
    ],
    ids=lambda url: ascii(url[:40]),
)
def test_a_url_that_could_never_be_called_is_refused(url):
    with pytest.raises(Invalid, match=r"^url: "):
        checked_url(url, ())


def test_the_operator_exempts_a_host_or_one_port_of_it():
    def exempt(url):
        return is_exempt(httpx.URL(url), ["Intranet.example", "10.0.0.1:8080", "[::1]:81", "fc00::1"])

    assert all(
        map(exempt, ["https://intranet.example:1", "http://10.0.0.1:8080", "http://[::1]:81", "http://[fc00::1]"])
    )
    assert not any(map(exempt, ["http://a.intranet.example", "http://10.0.0.1", "http://[::1]", "http://[fc00::1:80]"]))
    assert checked_url("https://Bücher.example/ü", ()) == "https://xn--bcher-kva.example/%C3%BC"


def test_the_pauses_grow_from_five_seconds_and_last_a_day():
    times = [0]
    while following := next_attempt(len(times), times[-1]):
        times.append(following)
    pauses = [later - earlier for earlier, later in pairwise(times)]
    assert 4e6 <= pauses[0] <= 5e6 and pauses == sorted(set(pauses)) and 19 <= times[-1] / 3600e6 < 25
    assert len({next_attempt(1, 0) for _ in range(20)}) > 10  # the jitter


def posted(url, *exempt_hosts):
    return attempted(url, *exempt_hosts).failure


def attempted(url, *exempt_hosts):
    webhook = WebhookRow("id", 1, url, "whsec_c2VjcmV0", 0, True)
    delivery = DeliveryRow(1, "msg_1", "id", None, '{"type":"webhook.test"}', 0, 1, None, None, None)
    return asyncio.run(webhook_request.post(webhook, delivery, exempt_hosts))


@pytest.fixture
def names(monkeypatch):
    """A name server for which every name is loopback. It lists the names that it was asked for."""
    asked, real = [], socket.getaddrinfo

    def look_up(host, *rest, **options):
        asked.append(host if isinstance(host, str) else host.decode())
        return real("127.0.0.1", *rest, **options)

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    return asked


def test_a_name_is_judged_by_the_address_that_is_connected_to(names, monkeypatch):
    monkeypatch.setenv("ALL_PROXY", "http://127.0.0.1:1")
    with Receiver() as receiver:
        url = receiver.url.replace("127.0.0.1", "hooks.test")
        assert "not public" in posted(url, "127.0.0.1") and not receiver.received
        names.clear()
        assert posted(url, "hooks.test") is None
        assert names.count("hooks.test") == 1  # a second look-up could have been answered otherwise
        assert receiver.received[0].headers["Host"] == f"hooks.test:{receiver.server_port}"
    assert posted(url, "hooks.test") == "No connection could be made."


def test_a_certificate_must_be_that_of_the_name(names, monkeypatch, tmp_path):
    file = self_signed("hooks.test", tmp_path)
    tls, trusting = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    tls.load_cert_chain(file)
    trusting.load_verify_locations(file)
    with Receiver(tls=tls) as receiver:
        url, untrusted = f"https://hooks.test:{receiver.server_port}/", "The receiver's certificate is not trusted."
        assert posted(url, "hooks.test") == untrusted
        monkeypatch.setattr(webhook_request, "_authorities", lambda: trusting)
        assert posted(url, "hooks.test") is None
        assert posted(url.replace("hooks", "other"), "other.test") == untrusted


def test_a_receiver_that_never_answers_is_given_up(monkeypatch):
    monkeypatch.setattr(webhook_request, "PATIENCE", 0.3)
    with Receiver() as receiver:
        receiver.released.clear()
        assert posted(receiver.url, "127.0.0.1") == "The receiver did not answer in time."


@on_sqlite
def test_each_event_arrives_signed_and_a_slow_receiver_delays_nobody(server, token):
    with Receiver() as slow, Receiver() as quick:
        slow.released.clear()
        Hook(server, token, slow.url)
        hook = Hook(server, token, quick.url)
        Auction(server, "somebody else's").close()
        auction = Auction(server, "x", token=token)
        auction.bid("x", 5, expect=201)
        auction.close()
        quick.of_type("auction.closed")
        assert [each.json["type"] for each in slow.received] in (["auction.opened"], ["auction.opened", "bidder.added"])
        checked = [Webhook(hook.secret).verify(each.body, each.headers) for each in quick.received]
        assert checked == auction.get("/events")["items"] and quick.received[0].path == "/hook?from=truebid"
        with pytest.raises(WebhookVerificationError):
            Webhook(hook.secret).verify(slow.received[0].body, slow.received[0].headers)
        slow.released.set()
        slow.of_type("auction.closed")
    assert (
        hook.secret.removeprefix("whsec_")
        not in server.log + server.worker.log + call(server, "GET", "/v1/webhooks", token).text
    )


@on_sqlite
def test_a_failure_is_seen_and_tried_again_and_no_redirect_is_followed(server, token):
    with Receiver() as elsewhere, Receiver(*[307] * 9, location=elsewhere.url) as receiver:
        hook = Hook(server, token, receiver.url)
        Auction(server, token=token)
        (failed,) = eventually(lambda: hook.deliveries(failed=True))
        assert failed["status"] == "pending" and "307" in failed["failure"]
        assert hook.call("GET").json().items() >= {"pending": 1, "failure": failed["failure"]}.items()
        assert seconds_between(failed["created_at"], failed["next_attempt_at"]) >= 4 and not elsewhere.received
        receiver.statuses.clear()
        eventually(lambda: hook.hurry(failed)["status"] == "delivered")
        first, second, *_ = receiver.received
        assert first.body == second.body and first.headers["webhook-id"] == second.headers["webhook-id"] == failed["id"]
        assert hook.call("GET").json().items() >= {"pending": 0, "failure": None}.items()


def test_retry_after_is_read_as_seconds_or_as_a_date_and_three_statuses_mean_overload():
    in_an_hour = format_datetime(datetime.datetime.now(datetime.UTC) + datetime.timedelta(hours=1), usegmt=True)
    headers = {"120": 120, in_an_hour: 3600, "9" * 400: 86_400, "-5": 0, "soon": 0, "Sun, 06 Nov 1994 08:49:37 GMT": 0}
    with Receiver(*[503] * len(headers), 429, 500, 502, 504) as receiver:
        for receiver.retry_after, seconds in headers.items():
            assert attempted(receiver.url, "127.0.0.1").retry_after == pytest.approx(seconds, rel=0.1)
        assert [attempted(receiver.url, "127.0.0.1").overloaded for _ in range(4)] == [True, False, True, True]


def test_a_receiver_that_asks_for_a_pause_is_sent_nothing_until_its_auctioneer_sends_again(server, token):
    with Receiver(429, retry_after="3600") as receiver, Receiver() as witness:
        hook = Hook(server, token, receiver.url)
        Hook(server, token, witness.url)
        auction = Auction(server, token=token)
        (failed,) = eventually(lambda: hook.deliveries(failed=True))
        assert seconds_between(failed["created_at"], failed["next_attempt_at"]) >= 3600
        assert seconds_between(failed["created_at"], hook.call("GET").json()["paused_until"]) >= 3600
        auction.register("x")
        witness.of_type("bidder.added")
        assert len(receiver.received) == 1 and hook.deliveries()[0]["attempts"] == 0
        assert "paused_until" not in hook.call("POST", "/deliveries/retry", 202).json()
        receiver.of_type("bidder.added")
        assert receiver.of_type("auction.opened", 2)[1].headers["webhook-id"] == failed["id"]


@on_sqlite
def test_an_overloaded_receiver_is_given_a_pause_without_asking(server, token):
    with Receiver(*[502] * 9) as receiver:
        hook = Hook(server, token, receiver.url)
        Auction(server, token=token)
        (failed,) = eventually(lambda: hook.deliveries(failed=True))
        ((paused_until,),) = query(server.database_url, f"SELECT paused_until FROM webhooks WHERE id = '{hook.id}'")
        assert seconds_between(failed["created_at"], from_microseconds(paused_until)) >= 4
        hook.call("DELETE", expect=204)


def test_a_message_that_was_given_up_is_sent_again_with_all_its_attempts(server, token):
    with Receiver(*[500] * 30) as receiver:
        hook = Hook(server, token, receiver.url)
        Auction(server, token=token)
        (failed,) = eventually(lambda: hook.deliveries(failed=True))
        late = f"UPDATE webhook_deliveries SET attempts = 10 WHERE id = '{failed['id']}' AND attempts < 10"
        eventually(lambda: query(server.database_url, late) or hook.hurry(failed)["status"] == "failed")
        given_up_after = hook.deliveries()[0]["attempts"]
        assert hook.call("POST", f"/deliveries/{failed['id']}/retry", 202).json()["status"] == "pending"
        eventually(lambda: hook.hurry(failed)["attempts"] >= given_up_after + 2)
        receiver.statuses.clear()
        eventually(lambda: hook.hurry(failed)["status"] == "delivered")
        hook.call("POST", "/deliveries/msg_00/retry", 404)
        Hook(server, token, receiver.url).call("POST", f"/deliveries/{failed['id']}/retry", 404)


def test_a_rotated_secret_overlaps_with_the_old_one_and_keys_make_both_requests_safe_to_repeat(server, token):
    def signers(*secrets):
        hook.call("POST", "/test")
        message, valid = receiver.received[-1], []
        for secret in secrets:
            with suppress(WebhookVerificationError):
                valid += [secret] if Webhook(secret).verify(message.body, message.headers) else []
        return valid

    with Receiver() as receiver:
        hook = Hook(server, token, receiver.url, key="one")
        assert Hook(server, token, receiver.url, key="one").document == hook.document
        assert len(call(server, "GET", "/v1/webhooks", token).json()["items"]) == 1
        other = call(server, "POST", "/v1/webhooks", token, {"url": receiver.url + "2"}, key="one")
        assert refusal(other) == (422, "idempotency_key_reused")
        rotated = hook.call("POST", "/secret", key="two").json()
        assert hook.call("POST", "/secret", key="two").json() == rotated
        assert seconds_between(rotated["created_at"], rotated["previous_secret_until"]) >= 86_400
        assert signers(hook.secret, rotated["secret"]) == [hook.secret, rotated["secret"]]
        last = hook.call("POST", "/secret", body={"overlap_seconds": 0}).json()["secret"]
        assert signers(hook.secret, rotated["secret"], last) == [last]
        for overlap in (-1, 10**9, "1", 0.5):
            hook.call("POST", "/secret", 422, body={"overlap_seconds": overlap})


@on_sqlite
def test_a_webhook_is_tried_disabled_by_410_listed_and_removed(server, token):
    with Receiver(410) as receiver:
        hook = Hook(server, token, receiver.url)
        assert hook.call("POST", "/test").json()["status"] == "failed"
        assert hook.call("GET").json()["enabled"] is False
        hook.call("POST", "/deliveries/retry", 422)
        auction = Auction(server, "x", token=token)
        assert hook.call("POST", "/test").json()["status"] == "delivered"
        auction.call("POST", "/cancel", expect=200)
        receiver.of_type("auction.cancelled")
        newest = hook.call("GET", "/deliveries?limit=1").json()
        types = [each["type"] for each in newest["items"] + hook.deliveries(cursor=newest["next"])]
        assert types == ["auction.cancelled", "webhook.test", "webhook.test"]
        hook.call("GET", "/deliveries?cursor=%00", expect=422)
        for method, path in (("GET", ""), ("GET", "/deliveries"), ("POST", "/test"), ("DELETE", "")):
            call(server, method, hook.path + path, expect=404)
            call(server, method, hook.path + path, auction.tokens["x"], expect=403)
        auction.call("DELETE", expect=204)
        assert [each["type"] for each in hook.deliveries()] == ["webhook.test"] * 2
        assert [each["url"] for each in call(server, "GET", "/v1/webhooks", token).json()["items"]] == [receiver.url]
        hook.call("DELETE", expect=204)
        hook.call("GET", expect=404)
        for body in ({"url": receiver.url.replace("127.0.0.1", "localhost")}, {"url": receiver.url, "events": []}, {}):
            assert refusal(call(server, "POST", "/v1/webhooks", token, body)) == (422, "invalid_request")
        assert call(server, "GET", "/v1/webhooks", token).json() == {"items": [], "next": None}


def test_a_message_survives_kills_before_and_during_its_delivery(new_database):
    url, allowing = new_database("sqlite"), {"webhook_hosts": "127.0.0.1"}
    with Receiver() as receiver:
        receiver.released.clear()
        with Server(url, "--no-worker", **allowing) as server:
            Hook(server, TOKEN, receiver.url)
            Auction(server)
        with Command(url, "worker", **allowing).launch():
            receiver.of_type("auction.opened")
        receiver.released.set()
        query(url, "UPDATE webhook_deliveries SET due_at = due_at - 20000000")  # its lease runs out
        context = Context(Settings(database_url=url, **allowing))
        assert asyncio.run(webhooks.deliver_next(context, *webhooks.with_work(context)))
        assert webhooks.with_work(context) == []
        context.database.close()
        first, second = receiver.received
        assert first.headers["webhook-id"] == second.headers["webhook-id"]
