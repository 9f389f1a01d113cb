"""Locks between the processes of one machine. The kernel releases them when their holder dies."""

import fcntl
import os
import time
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager
from pathlib import Path
from threading import Lock, Thread


class FileLock:
    """A lock on a file. Like a blocking `flock` it is granted the moment it is free, but a wait can time out."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._gate = Lock()  # so that a frozen holder keeps at most one of our threads

    @contextmanager
    def held(self, seconds: float) -> Iterator[None]:
        give_up_at = time.monotonic() + seconds
        if not self._gate.acquire(timeout=seconds):
            raise self._timeout(seconds)
        with ExitStack() as held:
            held.callback(self._gate.release)
            descriptor = os.open(self._path, os.O_RDWR | os.O_CREAT, 0o600)
            held.callback(os.close, descriptor)
            if not _try_lock(descriptor, fcntl.LOCK_EX):
                granted = _lock_in_background(descriptor)
                try:
                    granted.result(give_up_at - time.monotonic())
                except TimeoutError:
                    abandoned = held.pop_all()
                    granted.add_done_callback(lambda _: abandoned.close())
                    raise self._timeout(seconds) from None
            yield

    def _timeout(self, seconds: float) -> TimeoutError:
        return TimeoutError(f"the lock {self._path} stayed taken for {seconds:g} s")


@contextmanager
def holding_new(path: Path) -> Iterator[None]:
    """Makes a file that nobody else knows of yet, and locks it."""
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o600)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        yield
    finally:
        os.close(descriptor)
        path.unlink(missing_ok=True)


def is_held(path: Path) -> bool:
    """Return whether `holding_new` still holds the file. That of a killed holder is removed."""
    try:
        with path.open() as file:
            if not _try_lock(file.fileno(), fcntl.LOCK_SH):
                return True
        path.unlink()
    except FileNotFoundError:
        pass
    return False


def _try_lock(descriptor: int, kind: int) -> bool:
    try:
        fcntl.flock(descriptor, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _lock_in_background(descriptor: int) -> Future[None]:
    granted: Future[None] = Future()

    def lock() -> None:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX)
            granted.set_result(None)
        except OSError as error:
            granted.set_exception(error)

    Thread(target=lock, daemon=True).start()
    return granted
