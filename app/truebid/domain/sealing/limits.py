"""The limits of a sealed auction. They keep its record small enough to verify in minutes."""

from truebid.limits import MEGABYTE

MAX_KEYHOLDERS = 7
MAX_ENVELOPES = 20_000
MAX_TEXT_BYTES = 1 * MEGABYTE
"""Of the bid in one envelope."""
MAX_REQUEST_BYTES = 3 * MAX_TEXT_BYTES // 2
"""Leaves room for the largest envelope in base64."""
MAX_TOTAL_KILOBYTES = 128 * 1024
"""Of all standing envelopes."""
