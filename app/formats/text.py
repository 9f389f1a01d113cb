"""Turns a file's bytes into text."""

import codecs

from app.formats.values import quoted
from app.refusals import Invalid

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, with every line end as a line feed, and the encoding that it was in."""
    encoding = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    try:
        text = data.decode(encoding)
    except LookupError:
        raise Invalid(f"There is no encoding named {quoted(encoding)}.") from None
    except UnicodeError:
        raise Invalid(f"The file is not in {encoding}; name its encoding with --encoding.") from None
    return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), encoding
