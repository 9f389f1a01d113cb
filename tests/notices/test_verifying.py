"""`truebid verify` on the notices and the receipt in tests/stored/notices, and on forgeries of them."""

import asyncio
import copy
import json
import subprocess
import sys

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from tests.support import ROOT
from truebid.domain import merkle
from truebid.domain.notices import leaf_of, notice_document
from truebid.processes import checking
from truebid.refusals import TooLarge
from truebid.verifier.layout import Unreadable
from truebid.verifier.notices import signed_audit_of

STORED = ROOT / "tests" / "stored" / "notices"
KEYS = STORED / "jwks.json"
KEY = json.loads(KEYS.read_text())["keys"][0]
SIGNED = sorted([*STORED.glob("notice-*.json"), *STORED.glob("receipt-*.json")])


def stored(name):
    return json.loads((STORED / f"{name}.json").read_text())


def record_for(path):
    return STORED / f"record-{path.stem.partition('-')[2]}.json"


def holds(document):
    try:
        return not any(next(check(), None) for _, check, _ in signed_audit_of(document).checks())
    except Unreadable:
        return False


def places(value, place=()):
    yield place
    if isinstance(value, dict | list):
        for step in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[step], (*place, step))


def changed(document, place, change):
    holder = copied = copy.deepcopy(document)
    for step in place[:-1]:
        holder = holder[step]
    holder[place[-1]] = change(holder[place[-1]])
    return copied


def nudged(value):
    """As like it as can be."""
    if isinstance(value, str):
        last = max((place for place, letter in enumerate(value) if letter.isdigit()), default=len(value) - 1)
        return value[:last] + ("2" if value[last] == "1" else "1") + value[last + 1 :]
    if isinstance(value, dict):
        return value | {"more": 1}
    return not value if isinstance(value, bool) else [*value, 0] if isinstance(value, list) else (value or 0) + 1


@pytest.mark.parametrize("path", SIGNED, ids=lambda path: path.stem)
def test_what_was_signed_once_still_holds(truebid, path):
    alone = truebid("verify", path)
    assert alone.code == 0 and f"signed with the key {KEY['kid']}" in alone.out and "Give --key" in alone.out
    for key in (KEY["kid"], KEY["x"], KEYS):
        assert truebid("verify", path, "--key", key, "--record", record_for(path)).code == 0


@pytest.mark.parametrize("name", ["notice-goods", "notice-optimal", "receipt-goods"])
def test_no_change_to_any_field_goes_unseen(name):
    document = stored(name)
    assert holds(document)
    for place in list(places(document))[1:]:
        assert not holds(changed(document, place, nudged)), place
        assert not holds(changed(document, place, lambda _: [[]])), place


def test_no_change_to_the_signatures_spelling_goes_unseen():
    receipt = stored("receipt-goods")
    header, payload, signature = receipt["signature"].split(".")
    same_bytes = signature[:-1] + chr(ord(signature[-1]) + 1)
    for parts in ((header, payload, same_bytes), (header, payload, "A"), ("e30", payload, signature), ("A", "A", "A")):
        assert not holds(receipt | {"signature": ".".join(parts)})


def test_a_forgers_own_key_is_caught_by_the_key_and_a_false_outcome_by_the_record(truebid, tmp_path):
    true = stored("notice-goods")
    outcome = true["outcome"] | {"won": True, "payment": "0.00", "critical_value": "0.00"}
    climb = merkle.climb(leaf_of(outcome, "own"), range(merkle.DEPTH), b"")
    forged = notice_document(Ed25519PrivateKey.generate(), true["auction"], outcome, true["record_digest"], climb)
    (file := tmp_path / "notice.json").write_text(json.dumps(forged))
    assert truebid("verify", file).code == 0
    by_key = truebid("verify", file, "--key", KEYS)
    assert by_key.code == 1 and "Failed: key." in by_key.out
    by_record = truebid("verify", file, "--record", STORED / "record-goods.json")
    assert by_record.code == 1 and "won is true in the notice, but false in the record" in by_record.out
    assert "root is not that of the record's outcomes" in by_record.out


def test_the_wrong_record_receipt_or_kind_of_file_is_named(truebid, tmp_path):
    notice, record, file = STORED / "notice-goods.json", STORED / "record-goods.json", tmp_path / "file.json"
    assert "another auction" in truebid("verify", notice, "--record", STORED / "record-network.json").out
    file.write_text(json.dumps(changed(stored("record-goods"), ("outcomes", 0, "payment"), nudged)))
    false = truebid("verify", notice, "--record", file)
    assert false.code == 1 and "payments: bid 1" in false.out
    assert truebid("verify", notice, "--receipt", stored("notice-goods")["outcome"]["receipt"]).code == 0
    assert truebid("verify", notice, "--receipt", "0" * 64).code == 1
    file.write_text(json.dumps(stored("notice-goods") | {"format": "truebid-notice/9"}))
    for arguments, cause in (
        ((record, "--key", KEYS), "it is a record"),
        ((notice, "--key", "short"), "--key short: No such file"),
        ((notice, "--key", ""), "--key"),
        ((notice, "--key", record), "not a JSON Web Key"),
        ((notice, "--record", notice), "record.format"),
        ((file,), "later verifier"),
    ):
        refused = truebid("verify", *arguments)
        assert refused.code == 2 and cause in refused.err


def test_the_archive_runs_with_the_standard_library_alone(tmp_path):
    (archive := tmp_path / "verifier.pyz").write_bytes(checking.verifier_archive())
    command = [sys.executable, "-I", "-S", archive, STORED / "notice-optimal.json"]
    whole = subprocess.run([*command, "--key", KEYS, "--record", STORED / "record-optimal.json"], capture_output=True)
    assert whole.returncode == 0 and b"has this very outcome" in whole.stdout
    assert subprocess.run([*command, "--key", "-" + "A" * 42], capture_output=True).returncode == 1


def test_a_check_that_takes_too_long_is_ended(monkeypatch):
    monkeypatch.setattr(checking, "MOST_SECONDS", 0.001)
    with pytest.raises(TooLarge, match="run it yourself"):
        asyncio.run(checking.check((STORED / "notice-goods.json").read_bytes(), None, {"keys": []}))
