"""Starts the process for a `Child`. A server keeps one started ahead, since loading Truebid takes about a second."""

import fcntl
import io
import os
import signal
import subprocess
import sys
from contextlib import suppress
from threading import Lock

_FOR_LARGE_FILES = ("truebid.service.imports.imports", "truebid.service.clearing.results")
"""The modules that a spare process imports while it has no job."""


class Launched:
    """A process that waits for its job on standard input. It never outlives its parent."""

    def __init__(self, *modules: str) -> None:
        far_end, near_end = os.pipe()
        self._lifeline = io.FileIO(near_end, "w")
        with io.FileIO(far_end):
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", "truebid.processes.child", *modules],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                pass_fds=[far_end],
                process_group=0,
            )
            _kill_when_closed(far_end, self.process.pid)

    def close(self) -> None:
        self.process.kill()
        for pipe in filter(None, (self.process.stdin, self.process.stdout, self._lifeline)):
            pipe.close()
        self.process.wait()


class Spare:
    """At most one process that is ready for the next job. Each does one job, so nothing passes from one to another."""

    def __init__(self) -> None:
        self._is_kept, self._guard = False, Lock()
        self._ready: Launched | None = None

    def keep(self) -> None:
        """Have a process ready from now on."""
        self._is_kept = True
        self.replace()

    def take(self) -> Launched:
        """Return the process that is ready, or else a new one."""
        with self._guard:
            ready, self._ready = self._ready, None
        if ready and ready.process.poll() is None:
            return ready
        if ready:
            ready.close()
        return Launched()

    def replace(self) -> None:
        """Start another if the last was taken. Call it when a job ends, so that the start does not slow the job."""
        with self._guard, suppress(OSError):  # the next job then starts its own, and reports what is wrong
            if self._is_kept and not self._ready:
                self._ready = Launched(*_FOR_LARGE_FILES)


spare = Spare()


def _kill_when_closed(pipe: int, pid: int) -> None:
    """Have Linux kill the process once the pipe's writer is gone, since one that is stuck cannot end itself."""
    if sys.platform == "linux":
        fcntl.fcntl(pipe, fcntl.F_SETOWN, pid)
        fcntl.fcntl(pipe, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(pipe, fcntl.F_SETFL, os.O_ASYNC)
