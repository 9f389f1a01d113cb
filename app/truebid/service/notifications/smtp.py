"""Hands letters to the operator's mail server."""

import smtplib
import ssl
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from email.errors import MessageError
from email.headerregistry import Address
from email.message import EmailMessage
from email.utils import make_msgid, parseaddr
from typing import NamedTuple
from urllib.parse import SplitResult, unquote, urlsplit

from truebid.domain.mail_texts import Letter
from truebid.refusals import Invalid
from truebid.settings import Settings

PATIENCE = 20
"""Seconds for each answer of the server."""

_LOCAL = ("localhost", "127.0.0.1", "::1")


class MailSetup(NamedTuple):
    server: SplitResult
    sender: Address
    public_url: str


class Undelivered(Exception):
    """The message is for the auctioneer, so it holds nothing of the settings or of what the server said."""

    def __init__(self, reason: str, for_good: bool = False) -> None:
        super().__init__(reason)
        self.for_good = for_good


def mail_setup(settings: Settings) -> MailSetup | None:
    """None if no mail server is set. Refuses settings that could not work."""
    if not settings.smtp_url:
        return None
    server = _url(settings.smtp_url.get_secret_value(), "smtp", "smtps")
    if not server or server.path.strip("/"):
        raise Invalid("Give a URL such as smtp://user:password@host:587 or smtps://host.", "TRUEBID_SMTP_URL")
    if not (sender := _address(*parseaddr(settings.mail_from or ""))):
        raise Invalid("Mail needs a sender, such as Auctions <auctions@example.com>.", "TRUEBID_MAIL_FROM")
    public = _url(settings.public_url or "", "http", "https")
    if not public or public.username or public.path.strip("/"):
        raise Invalid("Mail needs the console's address, such as https://bids.example.com.", "TRUEBID_PUBLIC_URL")
    return MailSetup(server, sender, f"{public.scheme}://{public.netloc}")


@contextmanager
def connection(setup: MailSetup) -> Iterator[smtplib.SMTP]:
    """To another machine it uses TLS if the server offers that, and sends no password without."""
    server, authorities = setup.server, ssl.create_default_context()
    host, me = server.hostname or "", urlsplit(setup.public_url).hostname
    with _as_undelivered():
        if server.scheme == "smtps":
            smtp: smtplib.SMTP = smtplib.SMTP_SSL(host, server.port or 465, me, timeout=PATIENCE, context=authorities)
        else:
            smtp = smtplib.SMTP(host, server.port or 25, me, PATIENCE)
    with closing(smtp):
        with _as_undelivered():
            smtp.ehlo_or_helo_if_needed()
            if server.scheme == "smtp" and host not in _LOCAL and (server.username or smtp.has_extn("starttls")):
                smtp.starttls(context=authorities)
            if server.username:
                smtp.login(unquote(server.username), unquote(server.password or ""))
        yield smtp
        with suppress(OSError):
            smtp.quit()


def send(smtp: smtplib.SMTP, setup: MailSetup, address: str, letter: Letter) -> None:
    if not (recipient := _address("", address)):
        raise Undelivered("This address cannot be written in a mail.", for_good=True)
    message = EmailMessage()
    message["From"], message["To"], message["Date"] = setup.sender, recipient, datetime.now(UTC)
    # The library would decode such a word, and so could be made to write a line break and a header of its own.
    message["Subject"] = letter.subject.replace("=?", "= ?")
    message["Message-ID"] = make_msgid(domain=setup.sender.domain)
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(letter.text, cte="7bit" if letter.text.isascii() else "quoted-printable")
    with _as_undelivered():
        smtp.send_message(message, setup.sender.addr_spec, [recipient.addr_spec])


@contextmanager
def _as_undelivered() -> Iterator[None]:
    try:
        yield
    except smtplib.SMTPRecipientsRefused as error:
        ((code, _),) = error.recipients.values()
        raise Undelivered(f"The mail server refused this address ({code}).", for_good=code >= 500) from None
    except smtplib.SMTPAuthenticationError:
        raise Undelivered("The mail server refused Truebid's password.") from None
    except smtplib.SMTPResponseException as error:
        raise Undelivered(f"The mail server refused the mail ({error.smtp_code}).") from None
    except (smtplib.SMTPNotSupportedError, ssl.SSLError):
        raise Undelivered("The mail server offers no trusted TLS, or no way to sign in.") from None
    except (OSError, UnicodeError):
        raise Undelivered("The mail server could not be reached.") from None


def _address(name: str, address: str) -> Address | None:
    with suppress(ValueError, LookupError, MessageError):
        if address.isascii() and "=?" not in address and (parsed := Address(name, addr_spec=address)).domain:
            return parsed
    return None


def _url(text: str, *schemes: str) -> SplitResult | None:
    with suppress(ValueError):
        url = urlsplit(text)
        if url.scheme in schemes and url.hostname and url.port != 0 and not url.query and not url.fragment:
            return url
    return None
