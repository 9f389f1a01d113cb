"""Shares long work among the processor's cores, where the system can fork."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection, wait

Work = Callable[[int, int], Iterator[tuple[int, int]]]
"""Given which share it is, and of how many, yields keys and values."""

most_processes = 8


def shared_out(work: Work, most_shares: int) -> dict[int, int]:
    """What all shares yield. A share whose process fails is done here instead."""
    count = min(most_shares, most_processes, _cores())
    if count < 2 or not hasattr(os, "fork") or threading.active_count() > 1 or multiprocessing.parent_process():
        return dict(work(0, 1))
    context, found, undone = multiprocessing.get_context("fork"), dict[int, int](), set(range(count))
    processes, shares = [], dict[Connection, int]()
    try:
        with suppress(OSError):
            for share in range(count):
                reader, writer = context.Pipe(duplex=False)
                with writer:
                    process = context.Process(target=_send, args=(work(share, count), writer, [reader, *shares]))
                    process.start()
                processes.append(process)
                shares[reader] = share
        while shares:
            ready = wait(list(shares))
            for reader in [each for each in shares if each in ready]:
                try:
                    if item := reader.recv():
                        found[item[0]] = item[1]
                    else:
                        undone.remove(shares[reader])
                except (EOFError, OSError):
                    del shares[reader]
                    reader.close()
    finally:
        for process in processes:
            process.kill()
            process.join()
    return found | {key: value for share in undone for key, value in work(share, count)}


def _send(items: Iterator[tuple[int, int]], writer: Connection, readers: list[Connection]) -> None:
    """Holds no pipe's reading end, and so stops at its next item if the parent is gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for reader in readers:
        reader.close()
    with suppress(OSError, MemoryError):
        for item in items:
            writer.send(item)
        writer.send(None)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
