"""The other end of `checking.check`. It limits itself, so that it also ends if the server is killed."""

import os
import resource
import signal
import sys
from contextlib import suppress

from truebid.verifier import shares
from truebid.verifier.main import verify_file

_MOST_MEMORY = 768 * 2**20
_NICENESS = 10


def main(seconds: str, file: str, keys: str, record: str | None = None) -> int:
    signal.setitimer(signal.ITIMER_REAL, float(seconds))
    os.nice(_NICENESS)
    shares.most_processes = 1  # these limits hold for one process
    with suppress(ValueError):  # not every system has this limit
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    return verify_file(file, key=keys, record=record, take_unsigned=not record)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
