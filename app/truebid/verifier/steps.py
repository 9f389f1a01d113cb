"""Replays the steps of a general proof on a case. It never searches, and it knows nothing of auctions."""

import re
from typing import Any, NamedTuple

from .cases import Case, Prices, Row
from .proofs import Fault
from .tables import best_by_table

MAX_DIGITS = 400
MAX_HELD = 20_000_000
"""The columns, rows and terms of the cases that wait, together. A short proof could otherwise fill the memory."""

_NUMBER = rf"(?:0|[1-9][0-9]{{0,{MAX_DIGITS - 1}}})"
_SIGNED = rf"(?:0|-?[1-9][0-9]{{0,{MAX_DIGITS - 1}}})"
_PRICES = rf"((?: {_NUMBER}(?::{_NUMBER})?)*)"
_FORMS = {
    "leaf": re.compile(rf" (0|-?[1-9][0-9]{{0,2}}){_PRICES}"),
    "narrow": re.compile(rf" (0|-?[1-9][0-9]{{0,2}}){_PRICES}"),
    "refute": re.compile(_PRICES),
    "split": re.compile(rf" ({_NUMBER}) ({_NUMBER})"),
    "raise": re.compile(rf" ({_NUMBER})"),
    "table": re.compile(rf" ({_NUMBER})((?: {_NUMBER})*)"),
    "lemma": re.compile(rf" ({_NUMBER}) ({_SIGNED})((?: {_NUMBER}:{_SIGNED})*) by((?: {_NUMBER})*)"),
}


def prove(case: Case, steps: Any, name: str) -> None:
    """Raises `Fault` unless the steps prove the case's claim. The case is used up."""
    if _Replay(case).run(steps, name):
        raise Fault(f"{name} ends with a case still open")


def add_lemmas(case: Case, steps: Any, name: str) -> None:
    """Adds rows to the case, from steps that are nothing but lemmas with their proofs."""
    if _Replay(case, only_lemmas=True).run(steps, name) != 1:
        raise Fault(f"{name} end with a case still open")


class _Open(NamedTuple):
    case: Case
    terms: int
    """Of its rows, and its settled columns, where it shares them with no case that waits."""
    held: int
    """The size of this case and of all that wait before it."""


class _Replay:
    def __init__(self, case: Case, only_lemmas: bool = False) -> None:
        self.only_lemmas = only_lemmas
        self.open: list[_Open] = []
        """The cases still to prove, with the present one last."""
        self._push(case)

    def run(self, steps: Any, name: str) -> int:
        """Returns how many cases are left open."""
        if not isinstance(steps, list):
            raise Fault(f"the steps of {name} must be a list")
        for number, step in enumerate(steps):
            try:
                self._take(*_parsed(step))
            except Fault as fault:
                raise Fault(f"{name}, step {number}: {fault}") from None
        return len(self.open)

    def _take(self, kind: str, words: tuple[str, ...]) -> None:
        if not self.open:
            raise Fault("every case is already closed")
        if self.only_lemmas and len(self.open) == 1 and kind != "lemma":
            raise Fault("only a lemma can stand here")
        case, own_terms, _ = self.open.pop()
        if case.is_empty:
            for _ in range({"split": 2, "lemma": 2, "narrow": 1, "raise": 1}.get(kind, 0)):
                self._push(case)
        elif kind == "split":
            column, most = _column(case, words[0]), int(words[1])
            above = case.fork()
            above.confine(column, low=most + 1)
            case.confine(column, high=most)
            self._push(above, own_terms)
            self._push(case)
        elif kind == "lemma":
            pairs = [word.split(":") for word in words[2].split()]
            terms = {_column(case, column): int(weight) for column, weight in pairs}
            if len(terms) < len(pairs):
                raise Fault("it names a column twice")
            claim = case.lemma(int(words[0]), Row(terms, int(words[1])), map(int, words[3].split()))
            self._push(case, own_terms)
            self._push(claim)
        elif kind == "narrow":
            part = case.narrowed(_prices(words[1], int(words[0])))
            self._push(part, len(part.settled) + sum([len(row.terms) for row in part.rows.values()]))
        elif kind == "raise":
            case.set_to_top(_column(case, words[0]))
            self._push(case, own_terms)
        elif kind == "table":
            best = best_by_table(case, int(words[0]), list(map(int, words[1].split())))
            if best is not None and best >= case.limit:
                raise Fault("the table does not show that this case holds nothing better")
        elif kind == "refute":
            if case.room(_prices(words[0], 0)._replace(scale=0))[0] >= 0:
                raise Fault("the rows do not show that this case is empty")
        elif case.room(_prices(words[1], int(words[0])))[0] >= 0:
            raise Fault("the prices do not show that this case holds nothing better")

    def _push(self, case: Case, terms: int = 0) -> None:
        held = (self.open[-1].held if self.open else 0) + terms + len(case.ranges) + len(case.rows)
        if held > MAX_HELD:
            raise Fault(f"the cases that wait hold more than {MAX_HELD:,} columns, rows and terms")
        self.open.append(_Open(case, terms, held))


def _parsed(step: Any) -> tuple[str, tuple[str, ...]]:
    kind = step.partition(" ")[0] if isinstance(step, str) else ""
    if kind not in _FORMS:
        raise Fault(f"it must be a text that starts with one of {', '.join(_FORMS)}")
    if not (match := _FORMS[kind].fullmatch(step, len(kind))):
        raise Fault(f"it is not written as a step of the kind {kind} must be")
    return kind, match.groups()


def _column(case: Case, word: str) -> int:
    if int(word) >= len(case.columns):
        raise Fault(f"there is no column {word}")
    return int(word)


def _prices(text: str, digits: int) -> Prices:
    """From words such as "7:250 30", which price row 7 and the next. `digits` of each stand after the point."""
    rows, row, factor = {}, -1, 10 ** max(-digits, 0)
    for word in text.split():
        named, _, price = word.rpartition(":")
        if named and int(named) <= row:
            raise Fault("its rows must be in rising order")
        row = int(named) if named else row + 1
        rows[row] = int(price) * factor
    return Prices(rows, 10 ** max(digits, 0))
