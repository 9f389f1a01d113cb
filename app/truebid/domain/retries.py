"""When a webhook's message or a mail is tried again. Times are in microseconds."""

import random
from datetime import timedelta

_PAUSES = (
    timedelta(seconds=5),
    timedelta(seconds=30),
    *(timedelta(minutes=minutes) for minutes in (2, 10, 30)),
    *(timedelta(hours=hours) for hours in (1, 2, 4, 7, 10)),
)
"""A little over a day in all."""
_JITTER = 0.2


def next_attempt(attempts: int, now: int) -> int | None:
    """Return the time of the next attempt after so many have failed, or None to give up.

    Each pause is up to a fifth shorter, at random, so that what failed together is not all tried again together.
    """
    if attempts > len(_PAUSES):
        return None
    return now + _PAUSES[attempts - 1] * random.uniform(1 - _JITTER, 1) // timedelta(microseconds=1)
