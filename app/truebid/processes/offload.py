"""Runs heavy work in a child process. In a thread it would hold Python's lock, and every bid would wait for it."""

import asyncio
import os
import pickle
import subprocess
import sys
from collections.abc import AsyncIterator, Callable, Generator, Iterator
from contextlib import asynccontextmanager, closing, suppress
from typing import IO, Any, TypeVar

from anyio import CapacityLimiter
from anyio.to_thread import run_sync

from truebid.logs import request_id
from truebid.refusals import Refusal, Unavailable
from truebid.service.context import Context

Item = TypeVar("Item")

HEAVY = 256 * 1024
"""Bytes to read or write, past which the work is worth a process."""

_PATIENCE = 60


class Turns:
    """Lets only so many run at once. The others wait in order, holding no thread."""

    def __init__(self, at_once: int) -> None:
        self._free = asyncio.Semaphore(at_once)

    @asynccontextmanager
    async def take(self) -> AsyncIterator[None]:
        try:
            async with asyncio.timeout(_PATIENCE):
                await self._free.acquire()
        except TimeoutError:
            raise Unavailable("The server is busy with other large files. Send the request again shortly.") from None
        try:
            yield
        finally:
            self._free.release()


_HEAVY_TURNS, _THREADS = Turns(2), CapacityLimiter(12)


class Child:
    """Runs a generator in `truebid.processes.child`, which ends when its standard input does, so never outlives us."""

    def __init__(self, context: Context, job: Callable[..., Iterator[Any]], *arguments: object) -> None:
        command = [sys.executable, "-P", "-m", "truebid.processes.child"]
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


async def perform(weight: int, case: Callable[..., Item], context: Context, *arguments: object) -> Item:
    """Calls a use case that may take long, or wait for another. It uses none of the threads that serve requests."""
    if weight <= HEAVY:
        return await run_sync(case, context, *arguments, limiter=_THREADS)

    def in_child() -> Item:
        with closing(Child(context, _once, case, *arguments)) as child:
            item: Item = next(iter(child))
            return item

    async with _HEAVY_TURNS.take():
        return await run_sync(in_child, limiter=_THREADS)


def stream(
    weight: int, case: Callable[..., Iterator[Item]], context: Context, *arguments: object
) -> Generator[Item, None, None]:
    if weight <= HEAVY:
        yield from case(context, *arguments)
    else:
        with closing(Child(context, case, *arguments)) as child:
            yield from child


def _once(context: Context, case: Callable[..., Item], *arguments: object) -> Iterator[Item]:
    yield case(context, *arguments)
