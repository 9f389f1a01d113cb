"""`truebid.verify`: the independent verifier's verdicts, as data."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Any

from truebid.documents import Notice, Outcome, PublicKeys, Record, SignedReceipt
from truebid.inputs import File, to_json
from truebid.limits import MOST_ERRORS
from truebid.verifier.checks import Checks
from truebid.verifier.layout import Json, Unreadable, check_layout, parse_json, shown
from truebid.verifier.notices import is_signed, signed_audit_of
from truebid.verifier.optimal import audit_of

Checkable = Record | Notice | SignedReceipt | Mapping[str, Any] | File


@dataclass(frozen=True)
class Verification:
    checks: dict[str, bool | None]
    """Whether each check holds; None if it rests on one that failed."""
    faults: list[str]
    """A sentence on each false claim, for the first 20 of each check."""
    outcome: Outcome | None = field(default=None, repr=False)
    """If all holds: that of the notice, or of the bid with the receipt."""
    key: str | None = None
    """The id of the key that a notice or a signed receipt names as its signer."""
    warnings: list[str] = field(default_factory=list)
    """What to look into although all holds, such as a name that is spelt otherwise in the record."""

    @property
    def ok(self) -> bool:
        return all(self.checks.values())

    def __bool__(self) -> bool:
        return self.ok


def verify(
    document: Checkable,
    receipt: str | None = None,
    *,
    key: str | PublicKeys | None = None,
    record: Record | Mapping[str, Any] | File | None = None,
) -> Verification:
    """Checks a record, a notice or a signed receipt, given as a document, a dict, bytes or a path.

    `receipt` insists that this bid took part. What is signed can be held to a `key`, by its id or as the service's
    public keys, and to the auction's `record`. Anything that is none of the three fails the check `layout`.
    """
    receipt = None if receipt is None else receipt.strip().lower()
    try:
        if is_signed(read := _read(document)):
            return _verify_signed(read, receipt, key, record)
        if key is not None or record is not None:
            raise Unreadable("a key and a record are for a notice or a signed receipt, and this is neither")
        check_layout(read)
        audit = audit_of(read)
    except Unreadable as error:
        return Verification({"layout": False}, [f"layout: {error}"])
    if receipt is None:
        return _run(audit.checks())
    if (bid := audit.bid_with(receipt)) is not None:
        return _run([*audit.checks(), _given_receipt()], audit.outcomes[bid])
    if audit.sealed and receipt in audit.sealed.void:
        return _run([*audit.checks(), _given_receipt(f"its envelope was void: {shown(audit.sealed.void[receipt])}")])
    removed = receipt in audit.removed and f"the auctioneer removed this bid: {shown(audit.removed[receipt])}"
    return _run([*audit.checks(), _given_receipt(removed or f"no bid in this record has the receipt {shown(receipt)}")])


def _verify_signed(
    signed: Json, receipt: str | None, key: str | PublicKeys | None, record: Checkable | None
) -> Verification:
    keys = {each.x for each in key.keys} if isinstance(key, PublicKeys) else None if key is None else {key}
    beside = None if record is None else _read(record)
    if record is not None:
        check_layout(beside)
    audit = signed_audit_of(signed, keys, beside)
    checks, its_own = audit.checks(), audit.statement["receipt"]
    if receipt is not None:
        checks.append(_given_receipt(None if receipt == its_own else f"it is for the bid with the receipt {its_own}"))
    verified = _run(checks, signed.get("outcome") or (beside and audit.recorded()), audit.signature.key_id)
    return replace(verified, warnings=audit.warnings()) if verified else verified


def _read(document: Checkable) -> Json:
    if isinstance(document, str | os.PathLike):
        return parse_json(Path(document).read_bytes())
    if isinstance(document, Record | Notice | SignedReceipt):
        return document.to_dict()
    return parse_json(document if isinstance(document, bytes) else to_json(document))


def _given_receipt(fault: str | None = None) -> tuple[str, Any, tuple[str, ...]]:
    return "your receipt", lambda: filter(None, [fault]), ()


def _run(checks: Checks, outcome: Json = None, key: str | None = None) -> Verification:
    verdicts: dict[str, bool | None] = {"layout": True}
    faults: list[str] = []
    for name, check, premises in checks:
        if any(verdicts.get(premise) is False for premise in premises):
            verdicts[name] = None
        else:
            found = [f"{name}: {fault}" for fault in islice(check(), MOST_ERRORS)]
            verdicts[name] = not found
            faults += found
    return Verification(verdicts, faults, Outcome.model_validate(outcome) if outcome and not faults else None, key)
