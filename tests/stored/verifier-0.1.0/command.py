"""Runs the checks, prints a verdict for each, and chooses the exit code."""

import os
import re
import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from typing import TextIO

from .checks import Audit, Faults
from .layout import Unreadable, read_record, shown

HOLDS, FALSE, UNREADABLE, INTERRUPTED = 0, 1, 2, 130
FAULTS_SHOWN = 10


def main() -> int:
    parser = ArgumentParser(description="Check a Truebid record. Exits 0 if it holds, 1 if false, 2 if unreadable.")
    parser.add_argument("record", help="the record's file; - for standard input")
    parser.add_argument("--receipt", help="also confirm that the bid with this receipt took part, and show its outcome")
    arguments = parser.parse_args()
    return verify(arguments.record, arguments.receipt)


def verify(source: str, receipt: str | None = None) -> int:
    """Checks the record in a file, or on standard input for "-". Prints the verdicts and returns the exit code."""
    if receipt is not None and not re.fullmatch("[0-9a-f]{64}", receipt := receipt.strip().lower()):
        say(f"error: a receipt is 64 hex digits, not {shown(receipt)}.", file=sys.stderr)
        return UNREADABLE
    try:
        return report(Audit(read_record(source)), receipt)
    except (Unreadable, MemoryError) as error:
        name = "standard input" if source == "-" else source
        say(f"error: {name}: {str(error) or 'too large for the memory available'}.", file=sys.stderr)
        return UNREADABLE
    except KeyboardInterrupt:
        return INTERRUPTED


def report(audit: Audit, receipt: str | None) -> int:
    say(f"Auction {shown(audit.auction['id'])}: {shown(audit.auction['title'])}")
    failed: list[str] = []
    verdict("layout", iter(()))
    for name, check, premises in audit.checks():
        if set(premises) & set(failed):
            say(f"{name:13}not checked")
        elif not verdict(name, check()):
            failed.append(name)
    if failed:
        say(f"The record does not hold. Failed: {', '.join(failed)}.")
        if set(failed) <= {"receipts", "digests"}:
            say("Its text was changed after it was hashed. If saving it may have changed accents, download it again.")
    else:
        for line in summary(audit):
            say(line)
    if receipt is None:
        return FALSE if failed else HOLDS
    if (bid := audit.bid_with(receipt)) is None:
        say(f"FAILED: no bid in this record has the receipt {receipt}.")
        say("A bid that was revised or withdrawn is not recorded. Any other has been left out or changed.")
        return FALSE
    if failed:
        say(f"The record lists the receipt under {audit.label(bid)}, but its outcome cannot be trusted.")
        return FALSE
    for line in outcome(audit, bid):
        say(line)
    return HOLDS


def verdict(name: str, faults: Faults) -> bool:
    say(f"{name:13}", end="")  # shown at once, so that a long check is seen to be under way
    count = 0
    for count, fault in enumerate(faults, 1):
        if count == 1:
            say("FAILED")
        if count <= FAULTS_SHOWN:
            say(f"  {fault}")
    if count > FAULTS_SHOWN:
        say(f"  and {count - FAULTS_SHOWN:,} more")
    if not count:
        say("ok")
    return not count


def summary(audit: Audit) -> Iterator[str]:
    result, certificate = audit.result, audit.certificate
    yield f"The record holds. Its digest is {result['record_digest']}."
    yield f"Bids {result['bids']:,}, winners {result['winners']:,}, revenue {result['revenue']}."
    yield f"The welfare is {result['welfare']}, and no allocation is worth more than {certificate['upper_bound']}."
    if imported := sum(each["imported"] for each in audit.outcomes):
        yield f"Note: the auctioneer entered {imported:,} of the bids, and so knew them before the close."
    if result["token_replacements"]:
        yield f"Note: the auctioneer replaced bidders' tokens, {result['token_replacements']:,} in all."
    if audit.record["names_salt"] is None:
        yield "Note: names are withheld, so it is not checked that each bid has a different bidder."


def outcome(audit: Audit, bid: int) -> Iterator[str]:
    each = audit.outcomes[bid]
    wanted = {field: each[field] for field in ("source", "target", "demand") if field in each} or each["bundle"]
    yield f"The receipt is that of {audit.label(bid)}, which took part unchanged."
    yield f"It offered {each['value']} for {shown(wanted)} at {each['placed_at']}."
    path = f" the path {shown(each['path'])}" if each.get("path") else ""
    ending = f"won{path} and pays {each['payment']}" if each["won"] else "lost and pays nothing"
    yield f"It {ending}. Its critical value is {each['critical_value']}."


def say(line: str, end: str = "\n", file: TextIO | None = None) -> None:
    """Escapes whatever could steer a terminal or cannot be encoded. A reader that leaves does not alter the verdict."""
    file = file or sys.stdout
    encoding = getattr(file, "encoding", None) or "ascii"
    line = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in line)
    try:
        print(line.encode(encoding, "backslashreplace").decode(encoding), end=end, file=file, flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), file.fileno())
