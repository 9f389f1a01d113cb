"""Critical values on a network, by following each bid through the run without it.

While the bid's own route lasts, accepted ranks only fall. So of all the acceptances in that stretch, only the one that
ends it can give the least value, and the kernels note just those.
"""

import os
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np

from truebid.mechanism.compiled import kernel, subroutine
from truebid.mechanism.markets import NOBODY, Indices, Ints, Progress
from truebid.mechanism.network.greedy import Network, Routing, Run, accept, copy_run, next_winner, reroute, start_run
from truebid.mechanism.network.paths import Frontier, new_frontier, resources_of, shortage, take
from truebid.mechanism.rules import sqrt_up

_NEVER_CUT_OFF = 0


def critical_values(network: Network, routing: Routing, progress: Progress) -> tuple[list[int], Indices]:
    """Each bid's critical value before the reserve, and the resource whose shortage set it. Uses every core."""
    count = len(network.bids.values)
    values, contested = [0] * count, np.full(count, NOBODY, np.int32)
    threads = max(1, min(_cores(), count // 32))
    done, lock = 0, threading.Lock()

    def work(thread: int) -> None:
        nonlocal done
        for bid, notes in follow_share(network, routing, slice(thread, None, threads)):
            if len(notes):
                values[bid], contested[bid] = min(_value_of(network, bid, *note) for note in notes.tolist())
            with lock:
                done += 1
                progress("Pricing bids", done, count)

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(work, range(threads)))
    return values, contested


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _value_of(network: Network, bid: int, length: int, rival: int, rival_length: int, resource: int) -> tuple[int, int]:
    amounts, value = network.bids.amounts, network.bids.values.item(rival)
    return sqrt_up(Fraction(value**2 * amounts.item(bid) * length, amounts.item(rival) * rival_length)), resource


def follow_share(network: Network, routing: Routing, share: slice) -> Iterator[tuple[int, Ints]]:
    """Yields a share of the losers and of the winners with their notes, of which there are none if never cut off."""
    count = len(network.bids.values)
    run, frontier = start_run(network), new_frontier(network.graph)
    notes = np.empty((len(network.lengths) + 1, 4), np.int64)  # each note uses up a resource for the bid
    for loser in np.setdiff1d(np.arange(count), routing.winners)[share].tolist():
        watch = copy_run(run)._replace(spare=count)
        yield loser, notes[: _follow_loser(network, routing, watch, frontier, loser, notes)]
    mine = set(routing.winners[share].tolist())
    still_asked = int(np.sum(network.bids.amounts))
    while mine:
        winner = next_winner(network, run, frontier)
        if winner in mine:
            mine.remove(winner)
            if np.min(run.left[resources_of(run.routes[winner])]) >= still_asked:  # room for everybody still to come
                yield winner, notes[:_NEVER_CUT_OFF]
            else:
                rerun = copy_run(run)._replace(spare=count)
                yield winner, notes[: _follow_winner(network, rerun, frontier, winner, notes)]
        still_asked -= network.bids.amounts.item(winner)
        accept(network, run, winner)


@kernel
def _follow_winner(network: Network, run: Run, frontier: Frontier, bid: int, notes: Ints) -> int:
    """Runs on from the bid's turn without it, since others may reroute, until it is cut off. Counts the notes."""
    count = 0
    while True:
        rival = next_winner(network, run, frontier)
        if rival == NOBODY:
            return _NEVER_CUT_OFF
        accept(network, run, rival)
        if _note_if_blocked(network, run, bid, rival, run.route_lengths[rival], notes[count]):
            count += 1
            if not reroute(network, run, frontier, bid):
                return count


@kernel
def _follow_loser(network: Network, routing: Routing, watch: Run, frontier: Frontier, bid: int, notes: Ints) -> int:
    """The run without a loser is the real one, so this only replays the winners' routes. Counts the notes."""
    real, count = routing.run, 0
    for rival in routing.winners:
        take(real.routes[real.rows[rival]], watch.left, network.bids.amounts[rival])
        if _note_if_blocked(network, watch, bid, rival, real.route_lengths[rival], notes[count]):
            count += 1
            if not reroute(network, watch, frontier, bid):
                break
    return count


@subroutine
def _note_if_blocked(network: Network, run: Run, bid: int, rival: int, rival_length: int, note: Ints) -> bool:
    resource = shortage(run.routes[run.rows[bid]], run.left, network.bids.amounts[bid])
    if resource >= 0:
        note[0], note[1], note[2], note[3] = run.route_lengths[bid], rival, rival_length, resource
    return resource >= 0
