"""Sorts what can go wrong with a mail server by its cause, following RFC 5321 and the status codes of RFC 3463."""

import re
import smtplib
import socket
import ssl
from collections.abc import Iterator
from contextlib import contextmanager

from truebid.domain.mail_texts import FailureCause

_CLOSING = 421
_SIGN_IN_NEEDED = (530, 534, 535, 538)
_MAILBOX_REFUSED = (501, 550, 551, 553, 556)
_TOO_MANY_RECIPIENTS = 552
"""At RCPT it stands for 452 (RFC 5321, section 4.5.3.1.10)."""

_STATUS = re.compile(r"\b[45]\.(\d{1,3})\.(\d{1,3})\b")
_ABOUT_US = re.compile(r"relay|authenticat|\bsender\b|client host|starttls|blocked|blacklist|blocklist", re.I)
_PRIVATE = re.compile(r"\S*(@|tb_)\S*")
_LONGEST_DETAIL = 300


class Undelivered(Exception):
    """A mail was not taken. The message is for the auctioneer, so it holds no setting and none of the server's words.

    `detail` is for the operator's log. With `back_off`, the server has asked to be left alone for a while.
    """

    def __init__(
        self,
        reason: str,
        for_good: bool = False,
        cause: FailureCause = FailureCause.TEMPORARY,
        detail: str = "",
        back_off: bool = False,
    ) -> None:
        super().__init__(reason)
        self.for_good, self.cause, self.back_off = for_good, cause, back_off
        self.detail = _PRIVATE.sub("...", detail[:1000])[:_LONGEST_DETAIL]


@contextmanager
def as_undelivered() -> Iterator[None]:
    """Turn the errors of smtplib and of the network into `Undelivered`."""
    try:
        yield
    except smtplib.SMTPRecipientsRefused as error:
        ((code, reply),) = error.recipients.values()
        raise _refusal_of_recipient(code, _text(reply)) from None
    except smtplib.SMTPResponseException as error:
        raise _refusal(error) from None
    except OSError as error:  # which includes smtplib's other errors
        raise _fault(error) from None


def _refusal_of_recipient(code: int, reply: str) -> Undelivered:
    detail = f"{code} {reply}"
    if code < 500 or code == _TOO_MANY_RECIPIENTS:
        return _temporary(code, detail)
    if _is_about_the_address(code, _PRIVATE.sub("", reply)):
        return Undelivered(f"The mail server refused this address ({code}).", True, FailureCause.ADDRESS, detail)
    return _refusal_of_us(code, detail)


def _is_about_the_address(code: int, reply: str) -> bool:
    """Return whether a refusal blames the recipient's address. In doubt it does not, so the mail is tried again."""
    subject, item = map(int, status.groups()) if (status := _STATUS.search(reply)) else (0, 0)
    if code in _SIGN_IN_NEEDED or subject == 7:  # security or policy
        return False
    if subject in (1, 2) and item:  # addressing, of which 7 and 8 are about the sender; and the mailbox
        return (subject, item) not in ((1, 7), (1, 8))
    return code in _MAILBOX_REFUSED and not _ABOUT_US.search(reply)


def _refusal(error: smtplib.SMTPResponseException) -> Undelivered:
    code = error.smtp_code
    detail = f"{code} {_text(error.smtp_error)}"
    if 400 <= code < 500:
        return _temporary(code, detail)
    if code < 500:
        return _setup("The mail server's answer is not SMTP.", detail)
    if isinstance(error, smtplib.SMTPAuthenticationError):
        return _setup(f"The mail server refused Truebid's user name or password ({code}).", detail)
    if isinstance(error, smtplib.SMTPDataError) and code not in _SIGN_IN_NEEDED:
        return Undelivered(f"The mail server refused the mail itself ({code}).", True, FailureCause.CONTENT, detail)
    if isinstance(error, smtplib.SMTPSenderRefused) and code not in _SIGN_IN_NEEDED:
        return _setup(f"The mail server refused the address that Truebid sends from ({code}).", detail)
    return _refusal_of_us(code, detail)


def _refusal_of_us(code: int, detail: str) -> Undelivered:
    if code in _SIGN_IN_NEEDED:
        return _setup(f"The mail server wants Truebid to sign in, or to use TLS ({code}).", detail)
    return _setup(f"The mail server does not let Truebid send this mail ({code}).", detail)


def _fault(error: OSError) -> Undelivered:
    detail = f"{type(error).__name__}: {error}"
    if isinstance(error, ssl.SSLCertVerificationError):
        return _setup("The mail server offers TLS with a certificate that is not trusted.", detail)
    if isinstance(error, ssl.SSLError):
        return _setup("No TLS connection could be made to the mail server.", detail)
    if isinstance(error, socket.gaierror):
        return _setup("The mail server could not be reached, because its name was not found.", detail)
    if isinstance(error, smtplib.SMTPServerDisconnected | TimeoutError):
        return Undelivered("The mail server hung up, or did not answer in time.", detail=detail)
    if isinstance(error, smtplib.SMTPException):
        return _setup("The mail server offers no TLS, or no way to sign in that Truebid knows.", detail)
    return _setup("The mail server could not be reached.", detail)


def _temporary(code: int, detail: str) -> Undelivered:
    return Undelivered(f"The mail server cannot take it just now ({code}).", detail=detail, back_off=code == _CLOSING)


def _setup(reason: str, detail: str) -> Undelivered:
    return Undelivered(reason, cause=FailureCause.SETUP, detail=detail)


def _text(reply: bytes | str) -> str:
    return reply.decode(errors="replace") if isinstance(reply, bytes) else reply
