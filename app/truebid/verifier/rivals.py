"""The greedy's scan of bundles in rank order, and each bid's *rival*. Bids are known here by their turn in the scan.

A bid's rival is the first bid after whose acceptance it would not fit, in the run without it.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from math import inf
from operator import ge
from typing import NamedTuple

from .sizes import Bundle


class Rejection(NamedTuple):
    turn: int
    goods: list[str]
    shortfall: list[int]
    """The goods of which too little was left, sorted, and by how much."""


def scan(supply: Bundle, bundles: list[Bundle]) -> tuple[list[int], dict[int, int]]:
    """Accepts each bid that still fits. Returns the winners, and the rival of every bid that has one."""
    left, winners, rivals, rejections = dict(supply), [], {}, []
    sold: dict[str, list[int]] = {good: [0] for good in supply}  # in all, after each sale
    buyers: dict[str, list[int]] = {good: [] for good in supply}
    # The least that was refused for want of this good alone, since its last sale. A winner whose bundle would make
    # up for a later refusal of as much would have made up for that one, so the later is nobody's rival.
    refused = dict.fromkeys(supply, inf)
    for turn, bundle in enumerate(bundles):
        short, rival, is_new = [], turn, True
        for good, wanted in bundle.items():
            if wanted > left[good]:
                short.append(good)
                # The run without a loser is the real run, so its rival is the first winner that left too little.
                blocker = buyers[good][bisect_right(sold[good], supply[good] - wanted) - 1 if wanted > 1 else -1]
                if blocker < rival:
                    rival = blocker
                if wanted >= refused[good]:
                    is_new = False
        if not short:
            winners.append(turn)
            for good, wanted in bundle.items():
                left[good] -= wanted
                sold[good].append(supply[good] - left[good])
                buyers[good].append(turn)
                refused[good] = inf
            continue
        rivals[turn] = rival
        if is_new:
            short.sort()
            rejections.append(Rejection(turn, short, [bundle[good] - left[good] for good in short]))
            if len(short) == 1:
                refused[short[0]] = bundle[short[0]]
    return winners, rivals | _Search(bundles, winners, buyers).rivals_of_winners(rejections)


class _Search:
    """Finds each winner's rival without running the greedy again.

    The run without a winner is the real run with that winner's bundle to spare, up to the first later rejection
    whose whole shortfall the bundle makes up. That bid is accepted instead, and leaves too little for the winner.

    Trying each rejection on each winner would be quadratic, so both are divided up together: by goods, then by amounts.
    """

    def __init__(self, bundles: list[Bundle], winners: list[int], buyers: dict[str, list[int]]) -> None:
        self.bundles, self.buyers, self.never = bundles, buyers, len(bundles)
        self.found = dict.fromkeys(winners, self.never)

    def rivals_of_winners(self, rejections: list[Rejection]) -> dict[int, int]:
        holders = {good: set(turns) for good, turns in self.buyers.items()}
        # In a branch, all the rejections start with the same `depth` goods, and the winners hold all but the last.
        branches = [(set(self.found), rejections, 0)] if rejections else []
        while branches:
            winners, rejections, depth = branches.pop()
            if depth:
                winners = winners & holders[rejections[0].goods[depth - 1]]
            fewest = min([len(each.goods) for each in rejections]) if winners else 0
            winners = {winner for winner in self._open(winners, rejections) if len(self.bundles[winner]) >= fewest}
            if not winners:
                continue
            by_next_good = defaultdict(list)
            for each in rejections:
                by_next_good[each.goods[depth] if depth < len(each.goods) else None].append(each)
            if None in by_next_good:
                self._match_amounts(winners, by_next_good.pop(None))
            branches += [(winners, group, depth + 1) for group in reversed(by_next_good.values())]
        return {winner: turn for winner, turn in self.found.items() if turn != self.never}

    def _match_amounts(self, winners: set[int], rejections: list[Rejection]) -> None:
        """Find rivals among rejections that were all short of the same goods, which all these winners hold."""
        goods, found = rejections[0].goods, self.found
        held = {winner: list(map(self.bundles[winner].__getitem__, goods)) for winner in winners}
        boxes = [(list(winners), rejections)]
        while boxes:
            candidates, rejections = boxes.pop()
            amounts = list(zip(*[each.shortfall for each in rejections], strict=True))
            least, most = list(map(min, amounts)), list(map(max, amounts))
            turns, unsure = [each.turn for each in rejections], []
            for winner in self._open(candidates, rejections):
                if all(map(ge, held[winner], most)):
                    found[winner] = min(found[winner], turns[bisect_left(turns, winner)])
                elif all(map(ge, held[winner], least)):
                    unsure.append(winner)
            if unsure:
                widest = max(range(len(goods)), key=lambda place: most[place] - least[place])
                middle = (least[widest] + most[widest]) // 2
                boxes.append((unsure, [each for each in rejections if each.shortfall[widest] > middle]))
                boxes.append((unsure, [each for each in rejections if each.shortfall[widest] <= middle]))

    def _open(self, winners: set[int] | list[int], rejections: list[Rejection]) -> list[int]:
        """Keep the winners for which one of these rejections might be an earlier rival than the one found so far."""
        first, last, found = rejections[0].turn, rejections[-1].turn, self.found
        return [winner for winner in winners if winner < last and first < found[winner]]
