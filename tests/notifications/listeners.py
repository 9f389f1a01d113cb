"""Those whom Truebid tells: a reader of a stream, a webhook's receiver and a mail server, all on loopback."""

import asyncio
import datetime
import email
import email.policy
import json
import re
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from types import SimpleNamespace

from aiosmtpd.controller import Controller
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from tests.rig import eventually, free_port


@contextmanager
def following(auction, by=None, via=None, headers=None, token=None, **params):
    """The messages of an auction's stream, each with its `id`, `event` and `data`."""
    token = token or (auction.token if by is None else auction.tokens[by])
    headers = {"Authorization": f"Bearer {token}", "Accept": "text/event-stream"} | (headers or {})
    with (via or auction.server).http.stream(
        "GET", f"{auction.path}/events", headers=headers, params={"wait": 60} | params
    ) as response:
        assert response.status_code == 200 and response.headers["content-type"].startswith("text/event-stream")
        yield _messages(response.iter_lines())


def _messages(lines):
    fields = {}
    for line in lines:
        if line:
            name, _, text = line.partition(": ")
            fields[name] = text
            continue
        if "data" in fields:
            yield SimpleNamespace(id=fields.get("id"), event=fields["event"], data=json.loads(fields["data"]))
        fields = {}


def until(messages, event):
    """The messages up to the first of this type."""
    heard = []
    for message in messages:
        heard.append(message)
        if message.event == event:
            return heard
    raise AssertionError(f"the stream ended without {event}")


def self_signed(host, folder):
    """A file with a new key and its certificate for this host."""
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=test")
    now, day, pem = datetime.datetime.now(), datetime.timedelta(days=1), serialization.Encoding.PEM
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    certificate = builder.add_extension(x509.SubjectAlternativeName([x509.DNSName(host)]), False)
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    (file := folder / "pem").write_bytes(private + certificate.sign(key, hashes.SHA256()).public_bytes(pem))
    return file


class Receiver(ThreadingHTTPServer):
    """Answers with each of `statuses` in turn, and then with 204. Callers wait while `released` is clear."""

    def __init__(self, *statuses, location=None, retry_after=None, tls=None):
        super().__init__(("127.0.0.1", 0), _Receiving)
        self.statuses, self.location, self.received, self.released = list(statuses), location, [], Event()
        self.retry_after = retry_after
        self.url = f"http://127.0.0.1:{self.server_port}/hook?from=truebid"
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.released.set()

    def __enter__(self):
        Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.released.set()
        self.shutdown()
        self.server_close()

    def handle_error(self, *_):
        pass  # a sender that was killed cannot be answered

    def of_type(self, kind, count=1):
        """Waits for so many."""
        eventually(lambda: sum(each.json["type"] == kind for each in self.received) >= count)
        return [each for each in self.received if each.json["type"] == kind]


class _Receiving(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        message = {"path": self.path, "headers": dict(self.headers), "body": body, "json": json.loads(body)}
        self.server.received.append(SimpleNamespace(**message, at=time.monotonic()))
        self.server.released.wait(60)
        self.send_response(self.server.statuses.pop(0) if self.server.statuses else 204)
        if self.server.location:
            self.send_header("Location", self.server.location)
        if self.server.retry_after:
            self.send_header("Retry-After", self.server.retry_after)
        self.end_headers()

    def log_message(self, *_):
        pass


class Mailbox:
    """A mail server that keeps what it gets. Three dicts, by address, make it misbehave.

    `refused` has its answers to RCPT, and `after_data` those that follow a mail. `held` has events that it waits for.
    """

    def __init__(self, port=None, **options):
        self.mails, self.refused, self.port = [], {}, port or free_port()
        self.after_data, self.held, self.asked = {}, {}, []
        self._controller = Controller(self, hostname="127.0.0.1", port=self.port, server_hostname="mail", **options)

    def __enter__(self):
        self._controller.start()
        return self

    def __exit__(self, *_):
        self._controller.stop()

    async def handle_RCPT(self, server, session, envelope, address, options):
        self.asked.append(SimpleNamespace(to=address, hello=session.host_name, at=time.monotonic()))
        if address not in self.refused:
            envelope.rcpt_tos.append(address)
        return self.refused.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        text = message.get_content().replace("\r\n", "\n")
        token = re.search("#(tb_[0-9a-f]+)", text)
        parts = {"subject": message["Subject"].strip(), "text": text, "token": token and token[1]}
        self.mails.append(SimpleNamespace(to=envelope.rcpt_tos, message=message, **parts))
        if released := self.held.get(envelope.rcpt_tos[0]):
            await asyncio.to_thread(released.wait, 60)
        return self.after_data.get(envelope.rcpt_tos[0], "250 OK")

    def to(self, address, subject=""):
        return [mail for mail in self.mails if mail.to == [address] and mail.subject.startswith(subject)]

    def wait_for(self, address, subject, count=1):
        return eventually(lambda: self.to(address, subject)[count - 1 :])[0]
