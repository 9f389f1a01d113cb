"""Amounts, names, times and strict JSON."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from truebid.domain import strict_json
from truebid.domain.money import fewest_decimals, for_people, from_ticks, shortest, to_ticks
from truebid.domain.values import clean_name, from_microseconds, quoted, to_microseconds, whole_units
from truebid.limits import MAX_TICKS
from truebid.refusals import Invalid, TooManyDecimals


@pytest.mark.slow
@given(st.integers(0, MAX_TICKS), st.integers(0, 9))
def test_an_amount_comes_back_from_its_text_exactly(ticks, decimals):
    assert to_ticks(from_ticks(ticks, decimals), decimals) == to_ticks(shortest(ticks, decimals), decimals) == ticks
    assert Decimal(from_ticks(ticks, decimals)) == Decimal(ticks).scaleb(-decimals)


@pytest.mark.parametrize(
    ("amount", "ticks"), [("1.500", 150), (".5", 50), ("1e2", 10_000), ("-0", 0), (7, 700), (Decimal("0.29"), 29)]
)
def test_an_amount_is_a_string_an_int_or_a_decimal(amount, ticks):
    assert to_ticks(amount, 2) == ticks


@pytest.mark.parametrize("amount", ["0.001", "1e-3", "1e-99999999"])
def test_an_amount_is_never_rounded(amount):
    with pytest.raises(TooManyDecimals):
        to_ticks(amount, 2)


@pytest.mark.parametrize(
    "amount",
    ["", ".", "1,5", " 1", "-1", "NaN", "\u0663", "10000000000000.01", "1e99999999", "9" * 5000, 1.5, True, None],
)
def test_anything_else_is_no_amount(amount):
    with pytest.raises(Invalid):
        to_ticks(amount, 2)


def test_the_fewest_decimals_pass_over_amounts_that_no_auction_takes():
    assert fewest_decimals(["1", "0.1250", "junk", "1e-10"]) == 3
    assert fewest_decimals([]) == 2


def test_people_see_thousands_and_the_currency():
    assert for_people("1234567.50", "EUR") == "1,234,567.50 EUR"


def test_a_name_is_composed_and_then_measured():
    assert clean_name("e\u0301" * 200) == "é" * 200


@pytest.mark.parametrize("name", ["", " ", "a" * 201, "a\nb", "a\0", "\ud800", "a\u2028", 7, None])
def test_a_name_is_short_printable_text(name):
    with pytest.raises(Invalid):
        clean_name(name)


def test_quoted_text_is_short_and_printable():
    assert quoted("a\x1b" + "b" * 100) == '"a?' + "b" * 58 + '..."'


@pytest.mark.parametrize("count", [0, -1, 10**9 + 1, True, "1", 1.0])
def test_units_are_whole_and_within_the_limit(count):
    with pytest.raises(Invalid):
        whole_units(count)


def test_a_time_is_written_back_in_utc():
    assert from_microseconds(to_microseconds("2031-05-01t14:00:00.25+02:00")) == "2031-05-01T12:00:00.250000Z"


@pytest.mark.parametrize("time", ["2031-05-01T12:00:00", "2031-02-30T12:00:00Z", "0001-01-01T00:00:00+01:00", 0])
def test_a_time_needs_an_offset_and_a_real_date(time):
    with pytest.raises(Invalid):
        to_microseconds(time)


def test_json_fractions_are_exact_and_brackets_in_strings_do_not_nest():
    assert strict_json.parse(b'{"a": 0.1, "b": "\\"%s"}' % (b"[" * 99)) == {"a": Decimal("0.1"), "b": '"' + "[" * 99}
    assert strict_json.parse(b"[" * 32 + b"]" * 32)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b'{"a": 1, "a": 2}', "appears twice"),
        (b"[NaN]", "not a JSON number"),
        (b"[" * 33 + b"]" * 33, "nested deeper"),
        (b'{\n"a": }', "line 2, column 6"),
        (b'"\xff"', "UTF-8"),
        (b"9" * 5000, "far past the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_doubtful_json_is_refused(data, message):
    with pytest.raises(Invalid, match=message):
        strict_json.parse(data)


def test_canonical_json_has_sorted_keys_and_no_spaces():
    assert strict_json.canonical({"b": [1, None], "a": "é"}) == '{"a":"é","b":[1,null]}'
