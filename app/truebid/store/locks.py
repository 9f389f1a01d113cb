"""The names of locks and claims."""

from enum import IntEnum
from typing import NamedTuple


class Scope(IntEnum):
    """What a lock guards. Locks are always taken in this order."""

    SETUP = 1
    AUCTION = 2
    ANSWER = 3
    STAGING = 4
    CLEARING = 5
    PROBE = 6


class Lock(NamedTuple):
    scope: Scope
    number: int = 0


class Claim(NamedTuple):
    """A lock that is held across transactions. `fence` is a random number that names its holder."""

    lock: Lock
    fence: int
