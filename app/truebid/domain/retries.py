"""When a webhook's message or a mail is tried again."""

from datetime import timedelta

_PAUSES = (
    timedelta(seconds=5),
    timedelta(seconds=30),
    *(timedelta(minutes=minutes) for minutes in (2, 10, 30)),
    *(timedelta(hours=hours) for hours in (1, 2, 4, 7, 10)),
)
"""A little over a day in all."""


def next_attempt(attempts: int, now: int) -> int | None:
    """The time of the next one after so many have failed, or None to give up. Times are in microseconds."""
    return now + _PAUSES[attempts - 1] // timedelta(microseconds=1) if attempts <= len(_PAUSES) else None
