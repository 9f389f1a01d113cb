import pytest

from tests.support import CASES, DATA, EXPECTED, assert_as_expected, needs_data, record_of

PATIENT = 120
"""Seconds for the certificate, so that a busy machine cannot loosen it."""


@pytest.mark.parametrize("name", CASES)
def test_a_case_clears_exactly(name):
    assert_as_expected(record_of(CASES[name]["auction"], PATIENT), CASES[name]["expect"])


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize("name", EXPECTED)
def test_a_public_instance_clears_as_expected(name):
    assert_as_expected(record_of(DATA / name, PATIENT), EXPECTED[name])
