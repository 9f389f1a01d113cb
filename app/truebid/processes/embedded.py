"""The clearing worker that a server keeps beside it."""

import logging
from collections.abc import Iterator
from contextlib import closing, suppress
from threading import Event, Thread

from truebid.processes.children import Child
from truebid.refusals import Unavailable
from truebid.service.context import Context

log = logging.getLogger(__name__)


class EmbeddedWorker:
    """A worker in a child process, which is started again whenever it ends or freezes."""

    def __init__(self, context: Context) -> None:
        self.ready = Event()
        self._context, self._stopped = context, Event()
        self._child = Child(context, _work)
        context.wake_worker = lambda: self._child.nudge()
        self._watcher = Thread(target=self._watch, daemon=True)
        self._watcher.start()

    def stop(self) -> None:
        """Kill the worker. A clearing that this cuts short is begun again by the next worker."""
        self._stopped.set()
        self._child.kill()
        self._watcher.join(5)

    def _watch(self) -> None:
        while True:
            with closing(self._child), suppress(Unavailable):
                for _ in self._child:
                    self.ready.set()
            if self._stopped.wait(1):
                return
            log.warning("The clearing worker ended; starting another")
            self._child = Child(self._context, _work)


def _work(context: Context) -> Iterator[None]:
    from truebid.processes.worker import work  # only the child needs the numeric stack

    return work(context)
