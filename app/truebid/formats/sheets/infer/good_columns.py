"""Proposes which columns are goods, where each good has one."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import combinations

from truebid.domain.values import quoted
from truebid.formats.sheets.infer.evidence import Evidence, units_in
from truebid.formats.sheets.infer.proposals import Proposal
from truebid.formats.sheets.model import Role
from truebid.formats.sheets.numerals import is_number
from truebid.formats.sheets.setting import Setting
from truebid.formats.sheets.sheet import Sheet
from truebid.formats.sheets.tables import NOTHING, TICKS, Cell, listed, text_of
from truebid.formats.sheets.vocabulary import ANSWERS, MEANINGS, good_in
from truebid.refusals import Ambiguous, Invalid, Remedy

_MOST_COMMON = 10


class GoodColumns:
    def __init__(self, proposal: Proposal, setting: Setting, data: Evidence) -> None:
        self._proposal, self._setting, self._sheet = proposal, setting, proposal.sheet
        self._roles, self._data = proposal.roles, data

    def propose(self, has_quantity: bool) -> None:
        proposal, sheet, known = self._proposal, self._sheet, self._setting.known
        others = [] if has_quantity else proposal.unread()
        sure = {at for at in others if known and known.find(good_in(sheet.headings[at]))}
        others = [at for at in others if at in sure or not self._is_another_price(at)]
        counting, wordy = self._contents(at for at in others if at not in sure and not sheet.is_bookkeeping(at))
        for at in others:
            if at in sure or at in counting or not (known or at in wordy or sheet.is_aside(at)):
                self._roles[at] = Role.GOOD
        if not proposal.columns(Role.GOOD):
            words = [at for at in proposal.unread() if self._data.holds_words(at) and not sheet.is_aside(at)]
            remedy = proposal.mapping("If a column names the goods", {words[0]: Role.BUNDLE}) if words else None
            proposal.faults.append(no_bundle_column(sheet, remedy))
        elif not known:
            self._doubt_goods()

    def _is_another_price(self, column: int) -> bool:
        meaning = MEANINGS["bids"].get(self._sheet.keys[column])
        return meaning is not None and meaning.role is Role.PRICE and not set(self._data.filled(column)) <= TICKS

    def _contents(self, columns: Iterable[int]) -> tuple[set[int], set[int]]:
        """The columns that hold a quantity anywhere, and those that hold words."""
        pending, counting, wordy = set(columns), set[int](), set[int]()
        for block in self._sheet.blocks() if pending else ():
            for at in list(pending):
                aside = self._sheet.is_aside(at)
                for cell in set(block.columns[at]) - NOTHING:
                    text = text_of(cell)
                    broken = text.startswith("#") and not text.startswith("#DATE")
                    if cell in TICKS or (not aside and (is_number(cell) or broken or text.casefold() in ANSWERS)):
                        counting.add(at)
                        pending.discard(at)
                    else:
                        wordy.add(at)
            if not pending:
                break
        return counting, wordy

    def _doubt_goods(self) -> None:
        """Question columns of unlisted goods that may be about something else, such as the round or an approval."""
        proposal, sheet, bids = self._proposal, self._sheet, self._data.bids
        goods = {at: self._data.cells(at) for at in proposal.columns(Role.GOOD)}
        styles = {at: set(map(_style, set(cells) - NOTHING)) for at, cells in goods.items()}
        uses = Counter(style for some in styles.values() for style in some)
        stems = Counter(_stem(sheet.headings[at]) for at in goods)
        common = [at for at, cells in goods.items() if len(bids) > 1 and all(map(units_in, cells))]
        wanted_by_some = [at for at in goods if at not in common] if 0 < len(common) < _MOST_COMMON else []
        rests = [{at for at in wanted_by_some if units_in(goods[at][bid])} for bid in range(len(bids))]
        each_wants_more = all(rests)
        some_fit_together = each_wants_more and any(one.isdisjoint(other) for one, other in combinations(rests, 2))
        for at in (at for at in goods if at not in proposal.fixed):
            unlike = len(uses) > len(styles[at]) > 0 and all(uses[style] == 1 for style in styles[at])
            place, name = proposal.header_place(at), quoted(sheet.headings[at])
            not_one = proposal.mapping("If it is not a good", {at: Role.IGNORE})
            if unlike and styles[at] == {"answer"}:
                first = next(bid for bid, cell in zip(bids, goods[at], strict=True) if cell not in NOTHING)
                reason = "The other goods are not marked with yes and no. Is this column a good?"
                proposal.faults.append(Ambiguous(reason, sheet.place(sheet.sample.rows[first], at), remedy=not_one))
            elif not each_wants_more or at not in common or stems[_stem(sheet.headings[at])] > 1:
                continue
            elif unlike and len(set(goods[at])) == 1:
                self._roles[at] = Role.IGNORE
                text = f"{place}: Every bid has the same here, unlike under the goods, so it was not read."
                self._setting.warn(text, proposal.mapping(f"If {name} is a good", {at: Role.GOOD}))
            elif any(units_in(cell) > 1 for cell in goods[at]):
                reason = "Every bid has a number here. If this is a good, its supply must be listed."
                proposal.faults.append(Ambiguous(reason, place, remedy=not_one))
            elif unlike or (some_fit_together and (at < min(wanted_by_some) or at > max(wanted_by_some))):
                self._setting.warn(f"{place}: Every bid wants {name}, so only one of them can win.", not_one)
        for at in sheet.table.looks.struck.get(sheet.header_row, set()) & goods.keys():
            self._setting.warn(f"{proposal.header_place(at)}: This good is struck through, and was read all the same.")


def no_bundle_column(sheet: Sheet, remedy: Remedy | None = None) -> Invalid:
    reason = (
        f"The header has no bundle column: it has {listed(filter(None, sheet.headings))}. "
        "Add one named Bundle, or a column of quantities for each good."
    )
    return Invalid(reason, sheet.place(sheet.header_row), remedy=remedy)


def _stem(heading: str) -> str:
    """What "Lot 1" and "Lot 2" have in common, or "A" and "B"."""
    return re.sub(r"\d+|\b\w\b", "", heading)


def _style(cell: Cell) -> str:
    return "number" if is_number(cell) else "answer" if text_of(cell).casefold() in ANSWERS else "tick"
