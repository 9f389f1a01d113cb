"""Input that is no record gets one message and exit code 2. A record saved another way still holds."""

import json
import unicodedata

import pytest

from tests.verifier.records import AUCTIONS, replaced, sample, sealed
from truebid.verifier import layout
from truebid.verifier.command import verify

UNREADABLE = {
    "empty": (b"", "it is empty"),
    "cut short": (b'{"format": "truebid-record/1", "auc', "not JSON at line 1"),
    "binary": (b"PK\x03\x04\xff\xfe\x80", "is not utf-8"),
    "a list": (b"[]", "not a record"),
    "an auction file": (json.dumps(AUCTIONS["goods"]).encode(), "truebid clear FILE --json"),
    "a later format": (b'{"format": "truebid-record/4"}', 'must be "truebid-record/1" or'),
    "deep": (b"[" * 200_000, "nested too deeply"),
    "a long number": (b"9" * 100_000, "too long"),
    "a repeated key": (b'{"format": 1, "format": 2}', 'repeats the key "format"'),
}


@pytest.mark.parametrize("name", UNREADABLE)
def test_what_is_not_a_record_is_unreadable(check, name):
    data, words = UNREADABLE[name]
    done = check(data)
    assert (done.code, done.out, done.err.count("\n")) == (2, "", 1)
    assert words in done.err


@pytest.mark.parametrize(
    ("path", "written"),
    [
        *((("certificate", "ratio"), each) for each in ["NaN", "-Infinity", "1e999999999", "9" * 400, "true"]),
        *((("certificate", "prices", "A"), f'"{each}"') for each in ["-1", "1e999999999", "1/3", "0." + "1" * 5000]),
        *((("outcomes", 0, "value"), f'"{each}"') for each in ["30", "30.000", "030.00", "3_0.00", "30.00\\n"]),
        (("outcomes", 0, "value"), '"\\u0663\\u0660.00"'),
        (("outcomes", 0, "value"), f'"{"9" * 5000}.00"'),
        (("outcomes", 0, "bundle", "A"), "2.0"),
        (("outcomes", 0, "placed_at"), '"2030-02-30T00:00:00Z"'),
        (("outcomes", 0, "placed_at"), '"2030-02-01T00:00:00+01:00"'),
        (("outcomes", 0, "bidder"), '"half a pair \\ud800"'),
        (("outcomes", 0, "bidder"), '"\\u001b[2J"'),
        (("auction", "decimals"), "1000000000"),
        (("auction", "title"), "[" * 500 + "]" * 500),
    ],
    ids=lambda each: str(each)[:30],
)
def test_a_malformed_field_is_named(check, path, written):
    done = check(json.dumps(replaced(sample("goods"), path, "HERE")).replace('"HERE"', written).encode())
    assert done.code == 2
    assert f".{path[-1]} must be" in done.err
    assert done.err[:-1].isprintable()
    assert len(done.err) < 700


def test_a_missing_file_or_a_folder_is_unreadable(tmp_path, capsys):
    for path in (tmp_path / "absent.json", tmp_path):
        assert verify(str(path)) == 2
        assert capsys.readouterr().err.startswith(f"error: {path}: ")


def test_reading_stops_at_the_size_limit(check, monkeypatch):
    monkeypatch.setattr(layout, "MAX_BYTES", 1000)
    assert "larger than 1,000 bytes" in check(sample("goods")).err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_record_holds_however_it_is_indented_ordered_and_encoded(check, encoding):
    text = json.dumps(sample("goods"), indent=2, sort_keys=True, ensure_ascii=False).replace("\n", "\r\n")
    assert check(text.encode(encoding)).code == 0


def test_a_name_cannot_reorder_the_text_on_a_terminal(check):
    done = check(sealed(replaced(sample("goods"), ("auction", "title"), "a\u202eb\u2028c")))
    assert done.code == 0
    assert '"a\\u202eb\\u2028c"' in done.out


def test_accents_changed_in_saving_are_named_as_a_likely_cause(check):
    done = check(unicodedata.normalize("NFD", json.dumps(sample("goods"), ensure_ascii=False)).encode())
    assert done.failed == {"digests"}
    assert "changed accents" in done.out
