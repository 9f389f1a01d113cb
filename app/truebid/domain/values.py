"""Names, counts and times, as every document writes them."""

import re
import unicodedata
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import lru_cache

from truebid.limits import MAX_NAME_LENGTH, MAX_TEXT_LENGTH, MAX_TOTAL_UNITS, MAX_UNITS
from truebid.refusals import Invalid

_FORBIDDEN = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_UNSEEN = re.compile(
    "[\\s\xad\u034f\u061c\u115f\u1160\u17b4\u17b5\u180b-\u180f\u200b-\u200f\u202a-\u202e\u2060-\u206f\u2800\u3164"
    "\ufe00-\ufe0f\ufeff\uffa0\U0001d173-\U0001d17a\U000e0000-\U000e0fff]"
)
_ATOM = r"[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+"
_EMAIL = re.compile(rf"(?!.*=\?){_ATOM}(\.{_ATOM})*@[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*")
_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)", re.ASCII)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def clean_name(name: object, place: str = "") -> str:
    """Validate a name, and return it in NFC. It is then safe to store, and to repeat in a message."""
    if type(name) is not str or not name.strip():
        raise Invalid("Give a name, as text that is not blank.", place)
    if len(name) > 4 * MAX_NAME_LENGTH or len(name := unicodedata.normalize("NFC", name)) > MAX_NAME_LENGTH:
        raise Invalid(f"A name can have at most {MAX_NAME_LENGTH} characters.", place)
    if _FORBIDDEN.search(name):
        raise Invalid("A name cannot hold control characters, line breaks or broken Unicode.", place)
    return name


def clean_text(text: object, place: str = "") -> str:
    """Validate a description, and return it in NFC, with line feeds as its only line ends."""
    if type(text) is not str or not text.strip():
        raise Invalid("Give text that is not blank, or leave this out.", place)
    if len(text) > 4 * MAX_TEXT_LENGTH or len(text := unicodedata.normalize("NFC", text)) > MAX_TEXT_LENGTH:
        raise Invalid(f"This text can have at most {MAX_TEXT_LENGTH:,} characters.", place)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if _FORBIDDEN.search(text.replace("\n", "").replace("\t", "")):
        raise Invalid("This text cannot hold broken Unicode, or control characters but tabs and line breaks.", place)
    return text


def clean_email(address: object, place: str = "") -> str:
    """Validate a mail address. It must be bare and in ASCII, so that it is safe in a mail's header."""
    if type(address) is not str or len(address) > 254 or not _EMAIL.fullmatch(address):
        raise Invalid("Give an email address such as name@example.org, in ASCII and with nothing around it.", place)
    return address


def folded(name: str) -> str:
    """Return a key that is equal for names that differ only in letter case, spaces or invisible characters."""
    if name.isascii():
        return name.lower().replace(" ", "")
    return _UNSEEN.sub("", unicodedata.normalize("NFKC", name).casefold())


def quoted(text: str) -> str:
    """Any text from a user, made short and printable for a message."""
    return '"' + _FORBIDDEN.sub("?", text[:60]) + ('..."' if len(text) > 60 else '"')


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def whole_units(count: object, place: str = "") -> int:
    """Read a number of units of one good."""
    return whole_number(count, 1, MAX_UNITS, place)


def total_units(count: object, place: str = "") -> int:
    """Read a number of units of several goods together, which may be 0."""
    return whole_number(count, 0, MAX_TOTAL_UNITS, place)


def whole_number(count: object, least: int, most: int, place: str = "") -> int:
    """Read a whole number in a range. It takes 2.0 for 2, as many JSON writers give it."""
    if type(count) is Decimal and count.is_finite() and least <= count <= most and count == int(count):
        return int(count)
    if type(count) is not int or not least <= count <= most:
        raise Invalid(f"Give a whole number from {least} to {most:,}.", place)
    return count


def to_microseconds(time: object, place: str = "") -> int:
    """Reads an RFC 3339 time as microseconds since 1970."""
    try:
        if type(time) is str and _TIME.fullmatch(time.upper()):
            return (datetime.fromisoformat(time.upper()).astimezone(UTC) - _EPOCH) // timedelta(microseconds=1)
    except (ValueError, OverflowError):
        pass
    raise Invalid('Give a time in RFC 3339 with an offset, such as "2031-05-01T12:00:00Z".', place)


@lru_cache(maxsize=256)
def from_microseconds(time: int) -> str:
    return (_EPOCH + timedelta(microseconds=time)).isoformat().replace("+00:00", "Z")
