"""A child process that runs one job. It never outlives its parent, and is given up if it freezes or hangs."""

import io
import logging
import os
import pickle
import select
import subprocess
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, Self

from truebid.logs import request_id
from truebid.processes.launching import spare
from truebid.refusals import Refusal, Unavailable
from truebid.service.context import Context

log = logging.getLogger(__name__)

HEARTBEAT = ...
"""What the child sends twice a second, beside the job's items."""

_SILENT_POLLS, _SILENT_POLLS_IF_BUSY = 10, 60
"""Each takes a fifth of `wait_seconds`. One long call into a library can silence a child that is still working."""


class Child:
    """Runs a generator in `truebid.processes.child`. The job begins when its items are asked for."""

    def __init__(
        self, context: Context, job: Callable[..., Iterator[Any]], *arguments: object, niceness: int = 3
    ) -> None:
        self._order = (context.settings, request_id.get(), niceness, job, arguments)
        self._begun = False
        self._launched = spare.take()
        self._pipes = _Pipes(self._launched.process, context.database.waits.seconds / 5)

    @classmethod
    def calling(cls, context: Context, case: Callable[..., object], *arguments: object, niceness: int = 3) -> Self:
        """Return a child that runs a plain function. `result` waits for what that returns."""
        return cls(context, _once, case, *arguments, niceness=niceness)

    def result(self) -> Any:
        with closing(self):
            return next(iter(self))

    def __iter__(self) -> Iterator[Any]:
        pipes = io.BufferedRWPair(self._pipes, self._pipes, 2**16)
        try:
            pickle.dump(self._order, pipes)
            pipes.flush()
            self._begun = True
            while (item := pickle.load(pipes)) is not StopIteration:
                if isinstance(item, Refusal):
                    raise item
                if item is not HEARTBEAT:
                    yield item
        except (EOFError, OSError, pickle.UnpicklingError):
            raise Unavailable("The process that did this work ended early. Send the request again.") from None

    def nudge(self) -> None:
        """Calls `wake_worker` in the child."""
        if self._begun:
            with suppress(OSError, ValueError):
                self._pipes.input.write(b".")

    def kill(self) -> None:
        self._launched.process.kill()

    def close(self) -> None:
        self._launched.close()
        spare.replace()


class _Pipes(io.RawIOBase):
    """The child's standard input and output, on which no wait is endless."""

    def __init__(self, process: "subprocess.Popen[bytes]", poll_seconds: float) -> None:
        assert isinstance(process.stdin, io.FileIO) and isinstance(process.stdout, io.FileIO)
        self.input, self.output = process.stdin, process.stdout
        self._process, self._poll_seconds = process, poll_seconds
        os.set_blocking(self.input.fileno(), False)

    def readable(self) -> bool:
        return True

    def writable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._wait_for(self.output, select.POLLIN)
        return self.output.readinto(buffer) or 0

    def write(self, buffer: Any) -> int:
        self._wait_for(self.input, select.POLLOUT)
        return self.input.write(buffer) or 0

    def _wait_for(self, pipe: io.FileIO, event: int) -> None:
        poller = select.poll()
        poller.register(pipe, event)
        for polls in range(1, _SILENT_POLLS_IF_BUSY + 1):
            before = self._processor_time() if polls >= _SILENT_POLLS else None
            if poller.poll(1000 * self._poll_seconds):
                return
            if polls >= _SILENT_POLLS and self._processor_time() == before:
                break
        log.warning("A child process fell silent, and was killed")
        self._process.kill()
        raise TimeoutError

    def _processor_time(self) -> list[str] | None:
        with suppress(OSError):
            return Path(f"/proc/{self._process.pid}/stat").read_text().rpartition(")")[2].split()[11:13]
        return None


def _once(context: Context, case: Callable[..., object], *arguments: object) -> Iterator[object]:
    yield case(context, *arguments)
