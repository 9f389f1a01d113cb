"""Reads the list of whom to invite: a name on each line, with or without an email address."""

import re
from typing import NamedTuple

from truebid.domain.values import clean_name, quoted
from truebid.refusals import Invalid

MOST_INVITED = 2000

_LONGEST_LINE = 1000
_WORD = re.compile(r'[^\s<>()\[\],;:"]+')
_AROUND_AN_ADDRESS = " \t\xa0,;:-\u2013"


class Invitee(NamedTuple):
    name: str
    email: str | None


def read_invitees(text: str) -> list[Invitee]:
    """Read lines such as "Acme Ltd bids@acme.example" or "Acme <bids@acme.example>", or cells pasted from a sheet."""
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if not 1 <= len(lines) <= MOST_INVITED:
        raise Invalid(f"Write one name on each line, for up to {MOST_INVITED:,} at a time.")
    return list(map(_invitee, lines))


def _invitee(line: str) -> Invitee:
    addresses = [word for word in _WORD.finditer(line[:_LONGEST_LINE]) if _is_address(word)]
    if not addresses or len(line) > _LONGEST_LINE:
        return Invitee(clean_name(line, quoted(line)), None)
    if len(addresses) > 1:
        raise Invalid("This line has several email addresses. Give one name and one address on each.", quoted(line))
    (address,) = addresses
    before = line[: address.start()].removesuffix("mailto:").rstrip().rstrip("<([").strip(_AROUND_AN_ADDRESS)
    after = line[address.end() :].lstrip().lstrip(">)]").strip(_AROUND_AN_ADDRESS)
    if bool(before) == bool(after):
        raise Invalid("Give a name and then its address, as in: Acme Ltd, bids@example.com", quoted(line))
    name = before or after
    if name.count('"') == 2 and name[0] == name[-1] == '"':
        name = name[1:-1]
    return Invitee(clean_name(name, quoted(line)), address[0].rstrip("."))


def _is_address(word: re.Match[str]) -> bool:
    """Whether a word is meant as an address. A firm such as Care@Home is not one."""
    mailbox, _, domain = word[0].partition("@")
    set_off = word.string[: word.start()].rstrip(" ").endswith(("<", ",", ";", "\t"))
    return bool(mailbox and domain) and (set_off or "." in domain.rstrip("."))
