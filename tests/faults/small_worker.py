"""`truebid worker` with few places, so that a few searches fill them: two for one auctioneer, and one for the next.

It also moves a long clearing to a child process sooner.
"""

import sys

from tests.rig import Command
from truebid.cli.main import main
from truebid.processes import worker
from truebid.service.clearing import clearing


def shrink():
    worker._IN_THREADS, worker._IN_CHILDREN, clearing._QUICK_SECONDS = 2, 4, 0.2


class SmallWorker(Command):
    prepare = staticmethod(shrink)

    def __init__(self, database_url, **settings):
        super().__init__(database_url, "worker", **settings)
        if not self.forks:
            self.program, self.arguments = sys.executable, ["-m", __name__, "worker"]


if __name__ == "__main__":
    shrink()
    main()
