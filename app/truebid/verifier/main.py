"""Checks a record, a notice or a signed receipt, whichever the file is."""

import re
import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager

from .command import FALSE, HOLDS, INTERRUPTED, UNREADABLE, report, run_checks, say
from .jws import trusted_keys
from .layout import Unreadable, check_layout, read_json, read_record, shown
from .notices import SignedAudit, is_signed, signed_audit_of
from .optimal import audit_of


def main() -> int:
    parser = ArgumentParser(description="Check a file from Truebid. Exits 0 if it holds, 1 if false, 2 if unreadable.")
    parser.add_argument("file", help="a record, a notice or a signed receipt; - for standard input")
    parser.add_argument("--receipt", help="also confirm that the bid with this receipt took part, and show its outcome")
    parser.add_argument("--key", help="insist on this signing key: its id, or a file saved from /.well-known/jwks.json")
    parser.add_argument("--record", help="also check a notice or a signed receipt against this record")
    given = sys.argv[1:]
    if "--key" in given[:-1]:  # a key's id may start with a hyphen
        place = given.index("--key")
        given[place : place + 2] = [f"--key={given[place + 1]}"]
    arguments = parser.parse_args(given)
    return verify_file(arguments.file, arguments.receipt, arguments.key, arguments.record)


def verify_file(
    source: str,
    receipt: str | None = None,
    key: str | None = None,
    record: str | None = None,
    take_unsigned: bool = False,
) -> int:
    """Prints the verdicts and returns the exit code. With a key, a record is refused unless `take_unsigned`."""
    try:
        if receipt is not None and not re.fullmatch("[0-9a-f]{64}", receipt := receipt.strip().lower()):
            raise Unreadable(f"a receipt is 64 hex digits, not {shown(receipt)}")
        with _reading(source):
            if not is_signed(document := read_json(source)):
                check_layout(document)
                if (key is not None and not take_unsigned) or record is not None:
                    raise Unreadable("it is a record, but only what is signed is checked against a key or a record")
                return report(audit_of(document), receipt)
        with _reading(f"--key {key}"):
            keys = None if key is None else trusted_keys(key)
        with _reading(record or "--record"):
            beside = None if record is None else read_record(record)
        with _reading(source):
            return _report_signed(signed_audit_of(document, keys, beside), receipt)
    except Unreadable as error:
        say(f"error: {error}.", file=sys.stderr)
        return UNREADABLE
    except KeyboardInterrupt:
        return INTERRUPTED


@contextmanager
def _reading(source: str) -> Iterator[None]:
    try:
        yield
    except (Unreadable, MemoryError) as error:
        name = "standard input" if source == "-" else source
        raise Unreadable(f"{name}: {str(error) or 'too large for the memory available'}") from None


def _report_signed(audit: SignedAudit, receipt: str | None) -> int:
    say(f"A {audit.kind} from auction {shown(audit.statement['auction_id'])}")
    failed = run_checks(audit.checks())
    if failed:
        say(f"The {audit.kind} does not hold. Failed: {', '.join(failed)}.")
        return FALSE
    for line in audit.summary():
        say(line)
    if receipt not in (None, audit.statement["receipt"]):
        say(f"FAILED: it is for the bid with the receipt {audit.statement['receipt']}, not {receipt}.")
        return FALSE
    return HOLDS
