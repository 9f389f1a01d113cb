"""Runs the checks, prints a verdict for each, and chooses the exit code."""

import os
import re
import sys
from collections.abc import Iterator
from itertools import islice
from typing import TextIO

from .checks import Audit, Checks, Faults
from .layout import Json, Unreadable, collector_paused, read_record, shown
from .optimal import audit_of

HOLDS, FALSE, UNREADABLE, INTERRUPTED = 0, 1, 2, 130
FAULTS_SHOWN = 10


def verify(source: str, receipt: str | None = None) -> int:
    """Checks the record in a file, or on standard input for "-". Prints the verdicts and returns the exit code."""
    if receipt is not None and not re.fullmatch("[0-9a-f]{64}", receipt := receipt.strip().lower()):
        say(f"error: a receipt is 64 hex digits, not {shown(receipt)}.", file=sys.stderr)
        return UNREADABLE
    try:
        return report(audit_of(read_record(source)), receipt)
    except (Unreadable, MemoryError) as error:
        name = "standard input" if source == "-" else source
        say(f"error: {name}: {str(error) or 'too large for the memory available'}.", file=sys.stderr)
        return UNREADABLE
    except KeyboardInterrupt:
        return INTERRUPTED


@collector_paused()
def report(audit: Audit, receipt: str | None) -> int:
    say(f"Auction {shown(audit.auction['id'])}: {shown(audit.auction['title'])}")
    failed = run_checks(audit.checks())
    if failed:
        say(f"The record does not hold. Failed: {', '.join(failed)}.")
        if set(failed) <= {"receipts", "digests"}:
            say("Its text was changed after it was hashed. If saving it may have changed accents, download it again.")
    else:
        for line in summary(audit):
            say(line)
    if receipt is None:
        return FALSE if failed else HOLDS
    if (bid := audit.bid_with(receipt)) is None and receipt in audit.removed:
        say(f"FAILED: the bid with the receipt {receipt} took no part.")
        say(f"The record says that the auctioneer removed it before the close: {shown(audit.removed[receipt])}.")
        return FALSE
    if bid is None and audit.sealed and receipt in audit.sealed.void:
        say(f"FAILED: the bid with the receipt {receipt} took no part.")
        say(f"The record says that its envelope was void: {shown(audit.sealed.void[receipt])}.")
        return FALSE
    if bid is None:
        say(f"FAILED: no bid in this record has the receipt {receipt}.")
        say("A bid that was revised or withdrawn is not recorded. Any other has been left out or changed.")
        return FALSE
    if failed:
        say(f"The record lists the receipt under {audit.label(bid)}, but its outcome cannot be trusted.")
        return FALSE
    for line in outcome(audit, bid):
        say(line)
    return HOLDS


def run_checks(checks: Checks) -> list[str]:
    """Print a verdict for the layout, which has held, and for each check. Return the names of those that failed."""
    failed: list[str] = []
    verdict("layout", iter(()))
    for name, check, premises in checks:
        if set(premises) & set(failed):
            say(f"{name:13}not checked")
        elif not verdict(name, check()):
            failed.append(name)
    return failed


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
    result = audit.result
    paid = "paid to suppliers" if "direction" in audit.auction else "revenue"
    yield f"The record holds. Its digest is {result['record_digest']}."
    yield f"Bids {result['bids']:,}, winners {result['winners']:,}, {paid} {result['revenue']}."
    yield audit.efficiency()
    if audit.sealed:
        yield from audit.sealed.summary()
    if "fallback" in result:
        yield "Note: the search failed, and the greedy fallback decided. That is not known to be truthful."
    yield from audit.notes()
    if audit.removed:
        yield f"Note: the auctioneer removed {len(audit.removed):,} of the bids before the close."
        yield from (f"  {receipt}: {shown(reason)}" for receipt, reason in islice(audit.removed.items(), FAULTS_SHOWN))
        if len(audit.removed) > FAULTS_SHOWN:
            yield f"  and {len(audit.removed) - FAULTS_SHOWN:,} more"
    if imported := sum(each["imported"] for each in audit.outcomes):
        yield f"Note: the auctioneer entered {imported:,} of the bids, and so knew them before the close."
    if result["token_replacements"]:
        yield f"Note: the auctioneer replaced bidders' tokens, {result['token_replacements']:,} in all."
    if audit.record["names_salt"] is None:
        yield "Note: names are withheld, so it is not checked that each bid has a different bidder."


def outcome(audit: Audit, bid: int) -> Iterator[str]:
    yield f"The receipt is that of {audit.label(bid)}, which took part unchanged."
    yield from outcome_in_words(audit.auction, audit.outcomes[bid])


def outcome_in_words(auction: Json, each: Json) -> Iterator[str]:
    offered, pays = ("asked", "is paid") if "direction" in auction else ("offered", "pays")
    times = dict(zip(each.get("awarded", ()), each.get("times", ()), strict=False))
    if "offers" in each:
        yield f"It made {len(each['offers']):,} offers at {each['placed_at']}."
        for position in each["awarded"]:
            for offer in each["offers"][position : position + 1]:
                won = f"won {times[position]:,} times" if times.get(position, 1) > 1 else "won"
                yield f"  Offer {position + 1} {won}, where it {offered} {offer['value']} for {shown(offer['bundle'])}."
    else:
        wanted = {field: each[field] for field in ("source", "target", "demand") if field in each} or each["bundle"]
        yield f"It {offered} {each['value']} for {shown(wanted)} at {each['placed_at']}."
        if times.get(0, 1) > 1:
            yield f"That offer was taken {times[0]:,} times."
    if each["won"] and "awarded_value" in each:
        yield f"At its own prices, after any discounts, its award comes to {each['awarded_value']}."
    path = f" the path {shown(each['path'])}" if each.get("path") else ""
    ending = f"won{path} and {pays} {each['payment']}" if each["won"] else f"lost and {pays} nothing"
    critical = f" Its critical value is {each['critical_value']}." if each["critical_value"] else ""
    yield f"It {ending}.{critical}"
    if "vcg_payment" in each:
        yield f"Under VCG that would have been {each['vcg_payment']}."


def say(line: str, end: str = "\n", file: TextIO | None = None) -> None:
    """Print a line, escaping what could steer a terminal. A closed pipe does not change the exit code."""
    file = file or sys.stdout
    encoding = getattr(file, "encoding", None) or "ascii"
    line = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in line)
    try:
        print(line.encode(encoding, "backslashreplace").decode(encoding), end=end, file=file, flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), file.fileno())
