"""Runs heavy work in a child process. In a thread it would hold Python's lock, and every bid would wait for it."""

import logging
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager, suppress
from threading import BoundedSemaphore, Event, Thread
from typing import IO, Any, Concatenate, ParamSpec, TypeVar

from app.logs import request_id
from app.refusals import Refusal, Unavailable
from app.service.context import Context

log = logging.getLogger(__name__)

Arguments = ParamSpec("Arguments")
Item = TypeVar("Item")

HEAVY = 256 * 1024
"""Bytes to read or write, past which the work is worth a process."""

_WRITERS, _READERS = BoundedSemaphore(2), BoundedSemaphore(4)
_PATIENCE = 60


class Child:
    """Runs a generator in `app.service.child`, which ends when its standard input does, so never outlives us."""

    def __init__(self, context: Context, job: Callable[..., Iterator[Any]], *arguments: object) -> None:
        command = [sys.executable, "-P", "-m", "app.service.child"]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, process_group=0)
        assert self._process.stdin and self._process.stdout
        self._input: IO[bytes] = self._process.stdin
        self._output: IO[bytes] = self._process.stdout
        with suppress(BrokenPipeError):
            pickle.dump((context.settings, request_id.get(), job, arguments), self._input)
            self._input.flush()
        os.set_blocking(self._input.fileno(), False)

    def __iter__(self) -> Iterator[Any]:
        while True:
            try:
                item = pickle.load(self._output)
            except (EOFError, pickle.UnpicklingError):
                raise Unavailable("The process that did this work ended early. Send the request again.") from None
            if item is StopIteration:
                return
            if isinstance(item, Refusal):
                raise item
            yield item

    def nudge(self) -> None:
        with suppress(OSError, ValueError):
            os.write(self._input.fileno(), b".")

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        self.kill()
        with suppress(OSError):
            self._input.close()
        self._output.close()
        self._process.wait()


def perform(
    weight: int,
    case: Callable[Concatenate[Context, Arguments], Item],
    context: Context,
    *arguments: Arguments.args,
    **keywords: Arguments.kwargs,
) -> Item:
    """Calls the use case, in a child process if it is heavy."""
    if weight <= HEAVY:
        return case(context, *arguments, **keywords)
    with _turn(_WRITERS), closing(Child(context, _once, case, arguments, keywords)) as child:
        item: Item = next(iter(child))
        return item


def stream(
    weight: int, case: Callable[..., Iterator[Item]], context: Context, *arguments: object
) -> Generator[Item, None, None]:
    if weight <= HEAVY:
        yield from case(context, *arguments)
    else:
        with _turn(_READERS), closing(Child(context, case, *arguments)) as child:
            yield from child


class EmbeddedWorker:
    """A worker in a child process, which is started again whenever it ends."""

    def __init__(self, context: Context) -> None:
        self.ready = Event()
        self._context, self._stopped = context, Event()
        self._child = Child(context, _work)
        context.wake_worker = lambda: self._child.nudge()
        self._watcher = Thread(target=self._watch, daemon=True)
        self._watcher.start()

    def stop(self) -> None:
        """A clearing that this cuts short is begun again by the next worker."""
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


def _once(context: Context, case: Callable[..., Item], arguments: Any, keywords: Any) -> Iterator[Item]:
    yield case(context, *arguments, **keywords)


def _work(context: Context) -> Iterator[None]:
    from app.service.worker import work  # only the child needs the numeric stack

    return work(context)


@contextmanager
def _turn(slots: BoundedSemaphore) -> Iterator[None]:
    if not slots.acquire(timeout=_PATIENCE):
        raise Unavailable("The server is busy with other large files. Send the request again shortly.")
    try:
        yield
    finally:
        slots.release()
