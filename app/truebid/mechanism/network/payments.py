"""Critical values on a network, by following each bid through the run without it.

While the bid's own route lasts, accepted ranks only fall. So of all the acceptances in that stretch, only the one that
ends it can give the least value, and the kernels note just those.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from truebid.mechanism.compiled import inlined, kernel
from truebid.mechanism.markets import NOBODY, Indices, Ints, Progress
from truebid.mechanism.network.greedy import Routing, Run, accept, copy_run, first_bid, next_winner, start_run, withdraw
from truebid.mechanism.network.paths import NO_ROUTE, new_routes, resources_of, shortage, take
from truebid.mechanism.network.room import Network, Room, best_route, copy_room
from truebid.mechanism.rules import sqrt_up
from truebid.mechanism.threads import beat, watch
from truebid.mechanism.threads import cores as _cores

_PRICING = "Pricing bids"
_NEVER_CUT_OFF = 0


class _Trail(NamedTuple):
    """The route of the bid being followed, and its notes."""

    route: Indices
    notes: Ints
    """Rows of the route's length, the rival who ended it, the length of the rival's, and the short resource."""


def critical_values(network: Network, routing: Routing, progress: Progress) -> tuple[list[int], Indices]:
    """Each bid's critical value before the reserve, and the resource whose shortage set it. Uses every core."""
    count, done = len(network.bids.values), 0
    values, contested = [0] * count, np.full(count, NOBODY, np.int32)

    def price(followed: tuple[int, Ints]) -> None:
        nonlocal done
        bid, notes = followed
        if len(notes):
            values[bid], contested[bid] = min(_value_of(network, bid, *note) for note in notes.tolist())
        done += 1
        progress(_PRICING, done, count)

    threads = max(1, min(_cores(), count // 32))
    shares = [follow_share(network, routing, slice(thread, None, threads)) for thread in range(threads)]
    progress(_PRICING, done, count)
    watch(shares, price, lambda: beat(progress, _PRICING, done, count), network.halted)
    return values, contested


def _value_of(network: Network, bid: int, length: int, rival: int, rival_length: int, resource: int) -> tuple[int, int]:
    amounts, value = network.bids.amounts, network.bids.values.item(rival)
    return sqrt_up(Fraction(value**2 * amounts.item(bid) * length, amounts.item(rival) * rival_length)), resource


def follow_share(network: Network, routing: Routing, share: slice) -> Iterator[tuple[int, Ints]]:
    """Yields a share of the losers and of the winners with their notes, of which there are none if never cut off."""
    amounts, run = network.bids.amounts, start_run(network)
    notes = np.empty((len(network.lengths) + 1, 4), np.int64)  # each note uses up a resource for the bid
    trail = _Trail(new_routes(network.graph, 1)[0], notes)
    for loser in np.setdiff1d(np.arange(len(amounts)), routing.winners)[share].tolist():
        yield loser, notes[: _follow_loser(network, routing, copy_room(run.room), loser, trail)].copy()
    # What would be left of each resource if all who come later took it too.
    least_left = network.graph.capacities - np.sum(amounts)
    mine = set(routing.winners[share].tolist())
    for winner in routing.winners.tolist():
        used, count = resources_of(routing.routes[winner]), _NEVER_CUT_OFF
        if winner in mine:
            if np.min(least_left[used]) < 0:
                _run_up_to(network, run, winner)
                count = _follow_winner(network, copy_run(run), winner, trail)
            yield winner, notes[:count].copy()
        least_left += amounts[winner]
        least_left[used] -= amounts[winner]


@kernel
def _run_up_to(network: Network, run: Run, winner: int) -> None:
    while True:
        band = next_winner(network, run)
        if band == NOBODY or first_bid(network, run, band) == winner:
            return
        accept(network, run, band)


@kernel
def _follow_winner(network: Network, run: Run, bid: int, trail: _Trail) -> int:
    """Runs on from the bid's turn without it, since others may reroute, until it is cut off. Counts the notes."""
    count, length = 0, best_route(network, run.room, bid, trail.route)
    if length != NO_ROUTE:
        withdraw(network, run, run.leaders[1])
    while length != NO_ROUTE:
        band = next_winner(network, run)
        if band == NOBODY:
            return _NEVER_CUT_OFF
        rival, rival_length = first_bid(network, run, band), run.route_lengths[band]
        accept(network, run, band)
        if _note_if_blocked(network, run.room, bid, trail, count, length, rival, rival_length):
            count, length = count + 1, best_route(network, run.room, bid, trail.route)
    return count


@kernel
def _follow_loser(network: Network, routing: Routing, room: Room, bid: int, trail: _Trail) -> int:
    """The run without a loser is the real one, so this only replays the winners' routes. Counts the notes."""
    count, length = 0, best_route(network, room, bid, trail.route)
    for rival in routing.winners:
        if length == NO_ROUTE:
            break
        take(routing.routes[rival], room.left, network.bids.amounts[rival])
        if _note_if_blocked(network, room, bid, trail, count, length, rival, routing.route_lengths[rival]):
            count, length = count + 1, best_route(network, room, bid, trail.route)
    return count


@inlined
def _note_if_blocked(
    network: Network, room: Room, bid: int, trail: _Trail, row: int, length: int, rival: int, rival_length: int
) -> bool:
    resource = shortage(trail.route, room.left, network.bids.amounts[bid])
    if resource >= 0:
        note = trail.notes[row]
        note[0], note[1], note[2], note[3] = length, rival, rival_length, resource
    return resource >= 0
