"""Hands mails to the operator's mail server."""

import ipaddress
import smtplib
import ssl
from base64 import b64encode
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from email.errors import MessageError
from email.headerregistry import Address
from email.message import EmailMessage
from email.utils import make_msgid, parseaddr
from typing import NamedTuple
from urllib.parse import SplitResult, unquote, urlsplit

from truebid.domain.mail_texts import FailureCause, MailText
from truebid.domain.origins import ascii_host, origin_of
from truebid.refusals import Invalid
from truebid.service.notifications.smtp_failures import Undelivered as Undelivered
from truebid.service.notifications.smtp_failures import as_undelivered
from truebid.settings import Settings

PATIENCE = 20
"""Seconds to make a connection, and to end one."""
REPLY_SECONDS, AFTER_DATA_SECONDS = 300, 600
"""How long a server may take over a reply, and over the one that accepts a mail (RFC 5321, section 4.5.3.2)."""

_LOCAL = ("localhost", "127.0.0.1", "::1")
_CONTINUE, _SIGNED_IN = 334, 235
_AROUND_AN_ADDRESS = str.maketrans(dict.fromkeys("<>(),;:[]", " "))


class MailSetup(NamedTuple):
    server: SplitResult
    sender: Address
    public_url: str


class _Patient(smtplib.SMTP):
    """Waits for each reply as long as RFC 5321 asks. A client that gives up after DATA sends the mail twice."""

    reply_seconds: float = REPLY_SECONDS

    def getreply(self) -> tuple[int, bytes]:
        if self.sock:
            self.sock.settimeout(self.reply_seconds)
        code, reply = super().getreply()
        if code == 421:  # smtplib would answer one at EHLO with HELO, and report only the closed connection
            raise smtplib.SMTPResponseException(code, reply)
        self.reply_seconds = AFTER_DATA_SECONDS if code == 354 else REPLY_SECONDS
        return code, reply


class _PatientWithTls(_Patient, smtplib.SMTP_SSL):
    pass


def mail_setup(settings: Settings) -> MailSetup | None:
    """Return the checked mail settings, or None if no mail server is set."""
    if not settings.smtp_url:
        return None
    if not (server := _server(settings.smtp_url.get_secret_value())):
        raise Invalid("Give a URL such as smtp://user:password@host:587 or smtps://host.", "TRUEBID_SMTP_URL")
    if not (sender := _address(*parseaddr(settings.mail_from or ""))):
        raise Invalid("Mail needs a sender, such as Auctions <auctions@example.com>.", "TRUEBID_MAIL_FROM")
    if not (public_url := origin_of(settings.public_url or "")):
        raise Invalid("Mail needs the console's address, such as https://bids.example.com.", "TRUEBID_PUBLIC_URL")
    return MailSetup(server, sender, public_url)


@contextmanager
def connection(setup: MailSetup) -> Iterator[smtplib.SMTP]:
    """Connect and sign in. To another machine, TLS is used if the server offers it, and no password goes without."""
    server, host, me = setup.server, ascii_host(setup.server.hostname or ""), _own_name(setup)
    with as_undelivered():
        if server.scheme == "smtps":
            authorities = ssl.create_default_context()
            smtp: _Patient = _PatientWithTls(host, server.port or 465, me, timeout=PATIENCE, context=authorities)
        else:
            smtp = _Patient(host, server.port or 25, me, PATIENCE)
    with closing(smtp):
        with as_undelivered():
            smtp.ehlo_or_helo_if_needed()
            if server.scheme == "smtp" and host not in _LOCAL and (server.username or smtp.has_extn("starttls")):
                smtp.starttls(context=ssl.create_default_context())
            if server.username:
                _sign_in(smtp, unquote(server.username), unquote(server.password or ""))
        yield smtp
        with suppress(OSError):
            smtp.reply_seconds = PATIENCE
            smtp.quit()


def send(smtp: smtplib.SMTP, setup: MailSetup, address: str, letter: MailText, contact: str | None = None) -> None:
    """Send one mail. Replies go to the first address in `contact`, or else to the sender."""
    if not (recipient := _address("", address)):
        raise Undelivered("This address cannot be written in a mail.", True, FailureCause.ADDRESS)
    message = EmailMessage()
    message["From"], message["To"], message["Date"] = setup.sender, recipient, datetime.now(UTC)
    message["Reply-To"] = _address_within(contact or "") or setup.sender
    # The library would decode such a word, and so could be made to write a line break and a header of its own.
    message["Subject"] = " ".join(letter.subject.splitlines()).replace("=?", "= ?")
    message["Message-ID"] = make_msgid(domain=setup.sender.domain)
    message["Auto-Submitted"] = "auto-generated"
    plain = letter.text.isascii() and max(map(len, letter.text.split("\n"))) <= 998  # the longest line that SMTP takes
    message.set_content(letter.text, cte="7bit" if plain else "quoted-printable")
    with as_undelivered():
        try:
            smtp.send_message(message, setup.sender.addr_spec, [recipient.addr_spec])
        except smtplib.SMTPDataError:
            with suppress(OSError):
                smtp.rset()  # smtplib leaves the transaction open if the command DATA itself is refused
            raise


def _sign_in(smtp: smtplib.SMTP, user: str, password: str) -> None:
    """Sign in to the mail server. smtplib takes only ASCII, though PLAIN and LOGIN both allow UTF-8."""
    if (user + password).isascii():
        smtp.login(user, password)
        return
    smtp.ehlo_or_helo_if_needed()
    offered = smtp.esmtp_features.get("auth", "").upper().split()
    if "PLAIN" not in offered and "LOGIN" not in offered:
        raise smtplib.SMTPNotSupportedError("The server offers neither AUTH PLAIN nor AUTH LOGIN.")
    mechanism, answers = ("PLAIN", [f"\0{user}\0{password}"]) if "PLAIN" in offered else ("LOGIN", [user, password])
    code, reply = smtp.docmd("AUTH", mechanism)
    for answer in answers:
        if code == _CONTINUE:
            code, reply = smtp.docmd(b64encode(answer.encode(errors="surrogateescape")).decode())
    if code != _SIGNED_IN:
        raise smtplib.SMTPAuthenticationError(code, reply)


def _own_name(setup: MailSetup) -> str:
    """Return the name for EHLO, where an IP address must stand in brackets."""
    host = urlsplit(setup.public_url).hostname or ""
    with suppress(ValueError):
        return f"[{host}]" if ipaddress.ip_address(host).version == 4 else f"[IPv6:{host}]"
    return host


def _address_within(contact: str) -> Address | None:
    words = (word.strip(".'\"") for word in contact.translate(_AROUND_AN_ADDRESS).split())
    return next(filter(None, (_address("", word) for word in words if "." in word.partition("@")[2])), None)


def _address(name: str, address: str) -> Address | None:
    mailbox, _, domain = address.rpartition("@")
    with suppress(ValueError, LookupError, MessageError):
        if mailbox and domain and mailbox.isascii() and "=?" not in address:
            return Address(name, addr_spec=f"{mailbox}@{domain if domain.isascii() else ascii_host(domain)}")
    return None


def _server(text: str) -> SplitResult | None:
    with suppress(ValueError):
        url = urlsplit(text)
        more = url.path.strip("/") or url.query or url.fragment
        if url.scheme in ("smtp", "smtps") and ascii_host(url.hostname or "") and url.port != 0 and not more:
            return url
    return None
