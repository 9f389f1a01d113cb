"""Chooses among equally good allocations."""

from bisect import insort
from collections import defaultdict
from collections.abc import Callable

from truebid.mechanism.optimal.matrix import Matrix


def settle_ties(matrix: Matrix, best: frozenset[int], check: Callable[[], None]) -> frozenset[int]:
    """An equally good allocation that no offer fits beside, and in which no winner can yield to an earlier offer."""
    surpluses, left = matrix.surpluses.tolist(), matrix.supplies.tolist()
    won: set[int] = set()
    holders: dict[tuple[int, int], list[int]] = defaultdict(list)

    def admit(offer: int) -> None:
        won.add(offer)
        for row, quantity in matrix.ask(offer).items():
            left[row] -= quantity
            insort(holders[row, surpluses[offer]], offer)

    def dismiss(offer: int) -> None:
        won.remove(offer)
        for row, quantity in matrix.ask(offer).items():
            left[row] += quantity
            holders[row, surpluses[offer]].remove(offer)

    def make_room(loser: int) -> bool:
        short = {row: quantity - left[row] for row, quantity in matrix.ask(loser).items() if quantity > left[row]}
        if not short:
            return True
        for winner in reversed(min((holders.get((row, surpluses[loser]), []) for row in short), key=len)):
            if winner < loser:
                break
            if all(matrix.ask(winner).get(row, 0) >= lack for row, lack in short.items()):
                dismiss(winner)
                return True
        return False

    for offer in best:
        admit(offer)
    tied = {0} | {surpluses[offer] for offer in best}
    candidates = [offer for offer, surplus in enumerate(surpluses) if surplus in tied]
    # Each change adds a winner or makes one earlier, so this ends.
    changed = True
    while changed:
        changed = False
        for offer in candidates:
            check()
            if offer not in won and make_room(offer):
                admit(offer)
                changed = True
    return frozenset(won)
