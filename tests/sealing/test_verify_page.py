"""What the page /verify says of a sealed auction's record."""

import json

import pytest

from tests.support import ROOT
from truebid.console.verdicts import verdict_of
from truebid.processes.checking import Checked


@pytest.mark.parametrize("name", ["record.json", "tender-record.json"])
def test_it_shows_the_keyholders_and_warns_if_they_did_not_sign_the_terms(truebid, name):
    text = (path := ROOT / "tests" / "stored" / "sealed" / name).read_text()
    done, keyholders = truebid("verify", path), json.loads(text)["auction"]["sealing"]["keyholders"]
    verdict = verdict_of(Checked(done.code, done.out), text.encode())
    shown = [fact.split('"')[1] for label, fact in verdict.facts if label == "Keyholder"]
    assert shown == [each["name"] for each in keyholders] and "List of envelopes" in dict(verdict.facts)
    signed = "terms_signature" in text
    assert (verdict.tone, "No quorum has signed" in verdict.meaning) == ("good" if signed else "warn", not signed)
