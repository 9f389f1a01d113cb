"""Turns a file's bytes into text."""

import codecs
import re
from itertools import islice

from charset_normalizer import from_bytes

from truebid.domain.values import quoted
from truebid.limits import MAX_IMPORT_BYTES, MEGABYTE
from truebid.refusals import Ambiguous, Invalid, Remark, Remedy, TooLarge

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_TWO_BYTE_PAGES = ["cp932", "cp949", "cp950", "gbk"]
_CODE_PAGES = [f"cp{page}" for page in range(1250, 1258)] + _TWO_BYTE_PAGES
_NOT_FOR_FILES = {"idna", "punycode", "unicode-escape", "raw-unicode-escape"}
_NAME_IT = Remedy("To name its encoding", "encoding")
_SAMPLE = 2**16
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,40}")
# Other scripts, when read as Western European, come out as runs of accents, or with signs and capitals inside words.
_SIGN = "[\xa2-\xa9\xac\xaf\xb1\xb3\xb6\xb8\xb9\xbc-\xbe\xf7\u0192\u02c6\u02dc\u2020\u2021\u2030]"
_NOT_WESTERN = re.compile(rf"[À-ÿ]{{3}}|[^\W\d_](?:{_SIGN}|[¡¿])|{_SIGN}[^\W\d_]|[a-zß-ÿ][À-ÖØ-ÞŠŒŽŸ]")


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, with every line end as a line feed, and the encoding that it was in. A byte-order mark decides."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding) or _detect(data)
    try:
        if codecs.lookup(encoding).name in _NOT_FOR_FILES:
            raise LookupError
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise Invalid(
            f"This is not {encoding} text. Save the file as UTF-8.", f"line {line}", remedy=_NAME_IT
        ) from None
    except (LookupError, ValueError):
        raise Invalid(f"There is no encoding named {quoted(encoding)}.") from None
    return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), encoding


def unfenced(text: str) -> str:
    """Without the Markdown code fence that comes along when text is copied from a page. Lines keep their numbers."""
    fence = re.match(r"(\s*)```\w*", text)
    return fence[1] + text[fence.end() :].rstrip().removesuffix("```") if fence else text


def doubts(text: str, encoding: str, asked: str | None) -> list[str]:
    """A warning if the encoding was a guess, with a word by which to check it."""
    word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text) if not asked and encoding in _CODE_PAGES else None
    if not word:
        return []
    guess = f"The file does not state its encoding and was read as {encoding}, which gives {quoted(word[0])}."
    return [Remark(guess, Remedy("If that is misspelt", "encoding"))]


def _detect(data: bytes) -> str:
    head = data[:_SAMPLE]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) // 8, 4 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.decode()
    except UnicodeDecodeError as error:
        start = error.start
    else:
        return "utf-8"
    if re.search(rb"[\x00-\x08\x0e-\x19]", head):
        raise Invalid("This is not a text file or a workbook, nor any other format that Truebid reads.")
    near = data[max(0, start - _SAMPLE) : start + _SAMPLE]
    words = [word[0] for word in islice(_FOREIGN_WORD.finditer(near), 5000)]
    as_utf8 = b" ".join(words).decode(errors="replace")
    if len(re.findall("[\xa0-\u017f\u0370-\u04ff\u2010-\ud7a3]", as_utf8)) >= as_utf8.count("\ufffd"):
        return "utf-8"  # with stray bytes, which any code page would hide by garbling the rest
    # The detector is sure of little in a short text, so it first sees only the words that differ between code pages.
    sample = b" ".join(dict.fromkeys(words))
    western = sample.decode("cp1252", "replace")
    if "\ufffd" not in western and not _NOT_WESTERN.search(western):
        return "cp1252"
    for evidence in (sample, near[: near.rfind(b"\n") + 1] or near):
        if fitting := [
            match.encoding for match in from_bytes(evidence, cp_isolation=_CODE_PAGES, enable_fallback=False)
        ]:
            return _choose(fitting, sample)
    raise Ambiguous("The file is not in UTF-8. Save it as UTF-8.", remedy=_NAME_IT)


def _choose(fitting: list[str], sample: bytes) -> str:
    """Nearly any bytes make sense in a page of two-byte characters, so the detector's liking for one proves little."""
    if fitting[0] not in _TWO_BYTE_PAGES:
        return fitting[0]
    cyrillic = sample.decode("cp1251", "replace").split()
    if all(word.isalpha() and (word[1:].islower() or word.isupper() or len(word) == 1) for word in cyrillic):
        return "cp1251"
    rivals = [page for page in fitting if page in _TWO_BYTE_PAGES]
    if len(rivals) > 1:
        readings = "; ".join(f"{page} gives {quoted(sample[:20].decode(page, 'ignore'))}" for page in rivals)
        raise Ambiguous(f"The file is not in UTF-8: {readings}.", remedy=_NAME_IT)
    return rivals[0]


def check_size(data: bytes) -> None:
    if len(data) > MAX_IMPORT_BYTES:
        raise TooLarge(f"The file is larger than the limit of {MAX_IMPORT_BYTES // MEGABYTE} MB.")


def line_at(text: str, position: int) -> str:
    """The place of a character, for a refusal."""
    line = text.count("\n", 0, position) + 1
    return f"line {line}"
