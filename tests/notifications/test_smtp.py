"""Truebid as a client of a mail server, against aiosmtpd on loopback."""

import smtplib
import ssl

import pytest
from aiosmtpd.smtp import AuthResult

from tests.notifications.listeners import Mailbox, self_signed
from truebid.domain.mail_texts import MailText
from truebid.refusals import Invalid
from truebid.service.notifications import smtp
from truebid.settings import Settings

SETUP = {"smtp_url": "smtp://127.0.0.1", "mail_from": "a@harbour.test", "public_url": "https://harbour.test"}
TO = "x@firms.test"

pytestmark = pytest.mark.filterwarnings("ignore:Session.login_data")


def send(mailbox, login="", scheme="smtp", host="127.0.0.1", text="Text", **settings):
    setup = smtp.mail_setup(Settings(**SETUP | {"smtp_url": f"{scheme}://{login}{host}:{mailbox.port}"} | settings))
    with smtp.connection(setup) as server:
        smtp.send(server, setup, TO, MailText("Subject", text))


def failure_of(mailbox, *arguments, **options):
    with pytest.raises(smtp.Undelivered) as failed:
        send(mailbox, *arguments, **options)
    return failed.value


@pytest.fixture
def mailbox():
    with Mailbox() as running:
        yield running


@pytest.mark.parametrize(
    ("setting", "text"),
    [
        ("smtp_url", "mail.harbour.test"),
        ("smtp_url", "smtp://me:hunter2@harbour.test:port"),
        ("mail_from", None),
        ("mail_from", "Auctions"),
        ("public_url", None),
        ("public_url", "https://harbour.test/truebid"),
    ],
)
def test_settings_that_could_not_work_are_refused_by_name(setting, text):
    with pytest.raises(Invalid, match=f"^TRUEBID_{setting.upper()}: ") as refused:
        smtp.mail_setup(Settings(**SETUP | {setting: text}))
    assert "hunter2" not in str(refused.value)


@pytest.mark.parametrize("mechanism", ["PLAIN", "LOGIN"])
def test_a_password_is_sent_in_any_alphabet_but_to_another_machine_never_without_tls(monkeypatch, mechanism):
    def check(server, session, envelope, mechanism, login):
        return AuthResult(success=tuple(login) in ((b"me", b"p@ss"), (b"me", "bl\xe5b\xe6r".encode())), handled=False)

    others = {"PLAIN", "LOGIN"} - {mechanism}
    with Mailbox(authenticator=check, auth_require_tls=False, auth_exclude_mechanism=others) as mailbox:
        send(mailbox, "me:p%40ss@")
        send(mailbox, "me:blåbær@")
        for wrong in ("me:wrong@", "me:blåbæx@"):
            assert "password (535)" in str(failure := failure_of(mailbox, wrong)) and failure.cause == "setup"
        monkeypatch.setattr(smtp, "_LOCAL", ())
        assert "TLS" in str(failure_of(mailbox, "me:p%40ss@")) and len(mailbox.mails) == 2
    assert "could not be reached" in str(failure_of(mailbox))


def test_an_authority_of_ones_own_is_trusted_through_ssl_cert_file(monkeypatch, tmp_path):
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(file := self_signed("localhost", tmp_path))
    monkeypatch.setattr(smtp, "_LOCAL", ())
    with Mailbox(tls_context=tls, require_starttls=True) as upgrading, Mailbox(ssl_context=tls) as implicit:
        for mailbox, scheme in ((upgrading, "smtp"), (implicit, "smtps")):
            monkeypatch.delenv("SSL_CERT_FILE", raising=False)
            assert "certificate that is not trusted" in str(failure_of(mailbox, "", scheme, "localhost"))
            monkeypatch.setenv("SSL_CERT_FILE", str(file))
            send(mailbox, "", scheme, "localhost")
            assert len(mailbox.mails) == 1


def test_international_hosts_are_written_in_ascii(mailbox):
    send(mailbox, public_url="https://Straße.bücher.test:443", mail_from="Håvn <post@bücher.test>")
    send(mailbox, public_url="http://127.0.0.1:8000")
    assert [each.hello for each in mailbox.asked] == ["xn--strae-oqa.xn--bcher-kva.test", "[127.0.0.1]"]
    assert mailbox.mails[0].message["From"] == "Håvn <post@xn--bcher-kva.test>"


def test_a_line_of_any_length_arrives_whole(mailbox):
    send(mailbox, text="word " * 999 + "\n.\nend\n")
    assert mailbox.mails[0].text == "word " * 999 + "\n.\nend\n"


def test_replies_are_awaited_for_as_long_as_rfc_5321_asks(mailbox, monkeypatch):
    waits, getreply = [], smtplib.SMTP.getreply
    monkeypatch.setattr(smtplib.SMTP, "getreply", lambda self: waits.append(self.sock.gettimeout()) or getreply(self))
    send(mailbox)
    assert waits[:-1] == [300] * 5 + [600]  # the greeting, EHLO, MAIL, RCPT, DATA, and the end of the mail


AT_RCPT = {
    "address": [
        "550 No such user",
        "550 5.1.1 <relay@firms.test>: Recipient address rejected: User unknown in relay recipient table",
        "550 5.5.0 Requested action not taken: mailbox unavailable",
        "550 5.2.1 The account is disabled",
        "553 5.1.3 Bad syntax",
        "556 5.1.10 The domain takes no mail",
    ],
    "setup": [
        "530 Authentication required",
        "530 5.7.0 Must issue a STARTTLS command first",
        "550 relay not permitted",
        "550 Sender verify failed",
        "553 5.1.8 Domain of the envelope does not exist",
        "554 5.7.1 <x@firms.test>: Access denied",
        "503 Bad sequence of commands",
    ],
    "temporary": ["450 4.2.0 Greylisted", "452 Too many recipients", "552 Too many recipients", "421 Closing"],
}
AFTER_DATA = {"554 Rejected": "content", "552 Too large": "content", "530 Sign in": "setup", "451 Later": "temporary"}


def test_each_refusal_is_put_down_to_its_cause_and_only_some_are_final(mailbox):
    cases = [(mailbox.refused, reply, cause) for cause, replies in AT_RCPT.items() for reply in replies]
    for answers, reply, cause in [*cases, *((mailbox.after_data, *case) for case in AFTER_DATA.items())]:
        answers[TO] = reply
        failure = failure_of(mailbox)
        del answers[TO]
        assert (failure.cause, failure.for_good) == (cause, cause in ("address", "content")), reply
        assert failure.back_off == reply.startswith("421") and reply[:3] in str(failure)
        assert failure.detail.startswith(reply[:3]) and "@" not in failure.detail
