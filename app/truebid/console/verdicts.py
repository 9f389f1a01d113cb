"""Puts the verifier's report on a file into words for the page that checks it. The exit code alone sets the verdict."""

import json
import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from truebid.domain.money import for_people
from truebid.domain.strict_json import Document
from truebid.limits import MEGABYTE
from truebid.processes.checking import Checked

_CHECK = re.compile(r"([a-z]+) +(ok|FAILED|not checked)")
_RESULTS = {"ok": "Yes", "FAILED": "No", "not checked": "Not checked"}
_QUESTIONS = {
    "layout": "Is the file complete and well formed?",
    "receipt": "Are the bid and the terms unchanged since the bid was placed?",
    "path": "Is this outcome the one that was signed?",
    "signature": "Is the signature itself valid?",
    "key": "Was it this server that signed it?",
    "record": "Does the record that you added pass its own checks?",
    "agreement": "Does that record have this very bid and outcome?",
    "list": "Did the keyholders sign this very list of sealed bids?",
    "envelopes": "Does each sealed bid open to the bid that is recorded?",
    "terms": "Are the terms of the auction valid?",
    "bids": "Does every bid keep to the terms?",
    "receipts": "Is every bid unchanged since it was placed?",
    "digests": "Is the record unchanged since it was published?",
    "allocation": "Are the winners those that the rule chooses?",
    "payments": "Is every payment the one that the rule sets?",
    "totals": "Do the totals add up?",
    "certificate": "Is the result as near to the best possible as it says?",
    "proof": "Is the proof sound that no other award is better?",
}
_LIST = re.compile(r"Envelopes [\d,]+, on a list with the fingerprint ([-0-9a-f]+)\.")
_KEYHOLDER = re.compile(r'  ([-0-9a-f]{39})  (".* (?:signed|did not sign))')
_LARGEST_SUMMARISED = 4 * MEGABYTE


class Check(NamedTuple):
    question: str
    result: str
    faults: list[str]


class Verdict(NamedTuple):
    tone: Literal["good", "bad", "warn"]
    heading: str
    meaning: str
    checks: list[Check]
    report: str
    facts: tuple[tuple[str, str], ...] = ()
    """What the file says. One that fails is not quoted, since that would lend it credit."""
    notes: tuple[str, ...] = ()


def verdict_of(checked: Checked, file: bytes) -> Verdict:
    lines, report = checked.report.splitlines() or [""], checked.report
    kind = next((each for each in ("notice", "receipt") if lines[0].startswith(f"A {each} ")), "record")
    checks = _checks_in(lines)
    if checked.code == 2:
        cause = _sentence(lines[-1].removeprefix("error: ").removeprefix("the file: "))
        meaning = f"It is not a notice, a signed receipt or a record that can be read, so it proves nothing. {cause}"
        return Verdict("warn", "This file could not be checked", meaning, [], report)
    if checked.code:
        failed = {name for name, check in checks.items() if check.result == "No"}
        return Verdict("bad", f"Do not rely on this {kind}", _why_refused(kind, failed), [*checks.values()], report)
    notes = tuple(_sentence(line.removeprefix("Note: ")) for line in lines if line.startswith("Note: "))
    facts = _facts(kind, json.loads(file)) if len(file) <= _LARGEST_SUMMARISED else ()
    if kind == "record":
        heading = "This record is correct"
        meaning = "Its winners and payments follow from its bids. A record is not signed: to know that it is the real"
        meaning += " one, check your own notice against it."
    else:
        heading, meaning = f"This {kind} is genuine", "This server signed it, and it has not been changed since."
        meaning += " It agrees with the record that you added." if "agreement" in checks else ""
    warnings = [_sentence(line.removeprefix("WARNING: ")) for line in lines if line.startswith("WARNING: ")]
    if warnings:
        heading, meaning = f"This {kind} holds, with a warning", " ".join(warnings)
    facts += tuple(_keyholders_in(lines))
    return Verdict("warn" if warnings else "good", heading, meaning, [*checks.values()], report, facts, notes)


def _keyholders_in(lines: list[str]) -> Iterator[tuple[str, str]]:
    for line in lines:
        if match := _LIST.fullmatch(line):
            yield "List of envelopes", match[1]
        elif match := _KEYHOLDER.fullmatch(line):
            yield "Keyholder", f"{match[2]}. Fingerprint {match[1]}"


def _checks_in(lines: list[str]) -> dict[str, Check]:
    checks: dict[str, Check] = {}
    last = None
    for line in lines:
        if match := _CHECK.fullmatch(line):
            question = _QUESTIONS.get(match[1], f'Does it pass the check "{match[1]}"?')
            last = checks[match[1]] = Check(question, _RESULTS[match[2]], [])
        elif last and line.startswith("  ") and last is not checks.get("path"):  # that fault is about a hash tree
            last.faults.append(_sentence(line.strip()))
        else:
            last = None
    return checks


def _why_refused(kind: str, failed: set[str]) -> str:
    if kind == "record":
        return "It was changed after it was published, or its result does not follow from its bids."
    if failed & {"receipt", "path", "signature"}:
        return "It was forged, or changed after it was signed."
    if "key" in failed:
        return "This server did not sign it. It is forged, or comes from another server, where you can check it."
    return f"The {kind} is genuine, but the record that you added is at fault, or does not agree with it."


def _facts(kind: str, file: Document) -> tuple[tuple[str, str], ...]:
    """The file has passed the verifier, so it has its layout."""
    if kind == "receipt":
        times = (("Bid placed", _time(file["placed_at"])), ("Still stood", _time(file["standing_at"])))
        return ("Auction", file["auction_id"]), ("Bidder", file["bidder"]), *times, ("Receipt", file["receipt"])
    auction = file["auction"]
    tender, title = auction.get("direction") == "buy", ("Auction", auction["title"])
    if kind == "record":
        result = file["result"]
        paid = (
            "Paid to suppliers" if tender else "Paid by winners",
            for_people(result["revenue"], auction["currency"]),
        )
        return title, ("Bids", f"{result['bids']:,}"), ("Winners", f"{result['winners']:,}"), paid
    outcome = file["outcome"]
    payment = f"{'is paid' if tender else 'pays'} {for_people(outcome['payment'], auction['currency'])}"
    return title, ("Bidder", outcome["bidder"]), ("Outcome", f"Won, and {payment}" if outcome["won"] else "Did not win")


def _time(instant: str) -> str:
    return f"{instant[:19].replace('T', ' ')} UTC"


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:].removesuffix(".") + "."
