"""OR-Library's multidimensional knapsacks, laid out as in mknap1 and mknapcb.

The number of problems comes first, though a lone problem may go without. Each has its numbers of columns and rows, its
optimum or 0, the values, the matrix row by row, and the limits. Line breaks mean nothing.
"""

import re
from decimal import Decimal
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from truebid.domain.values import counted, quoted
from truebid.formats.packing.model import Model
from truebid.formats.text import line_at
from truebid.mechanism.packing.numbers import entries_of
from truebid.refusals import Invalid, Remark, Remedy

_NUMBER = re.compile(r"[+-]?(\d{1,40}(\.\d{0,40})?|\.\d{1,40})([eE][+-]?\d{1,2})?", re.ASCII)
_COUNT = re.compile(r"0*[1-9]\d{0,8}", re.ASCII)


def looks_like(text: str) -> bool:
    return re.match(r"\s*\d+\s", text, re.ASCII) is not None


def read(text: str, problem: int | None) -> Model:
    words = _Words(text)
    first_line = text.lstrip().partition("\n")[0].split()
    if len(first_line) == 2:
        raise Invalid(
            "Start with the number of problems, or with a problem's columns, rows and optimum (0 if unknown). "
            "The layout of mknap2, which starts with two numbers, is not read.",
            words.place(0),
        )
    lone = len(first_line) == 3
    count, start = (1, 0) if lone else (words.count(0, "problems"), 1)
    starts = []
    for number in range(1, count + 1):
        starts.append(start)
        start = words.end_of_problem(start, number)
    if start < len(words.all):
        raise Invalid(f"The file declares {counted(count, 'problem')}, but more numbers follow.", words.place(start))
    if problem is not None and not 1 <= problem <= count:
        raise Invalid(
            f"The file holds {counted(count, 'problem')}, counted from 1.", remedy=Remedy("To choose one", "problem")
        )
    model = _model_at(words, starts[(problem or 1) - 1])
    if problem is None and count > 1:
        choice = Remedy("To choose another", "problem")
        model.notes.insert(0, Remark(f"This is the first of {count:,} problems.", choice))
    return model


class _Words:
    def __init__(self, text: str) -> None:
        self._text, self.all = text, text.split()
        for index, word in enumerate(self.all):
            if not _NUMBER.fullmatch(word):
                raise Invalid(f"{quoted(word)} is not a number such as 12 or 0.5.", self.place(index))

    def place(self, index: int) -> str:
        word = next(islice(re.finditer(r"\S+", self._text), index, None))
        return line_at(self._text, word.start())

    def count(self, index: int, things: str) -> int:
        if not _COUNT.fullmatch(self.all[index]):
            raise Invalid(f"{quoted(self.all[index])} cannot be the number of {things}.", self.place(index))
        return int(self.all[index])

    def end_of_problem(self, start: int, number: int) -> int:
        end = start + 3
        if end <= len(self.all):
            columns = self.count(start, f"columns of problem {number}")
            rows = self.count(start + 1, f"rows of problem {number}")
            end += columns + rows * columns + rows
        if end > len(self.all):
            raise Invalid(f"The file ends before problem {number} is complete.", self.place(len(self.all) - 1))
        return end

    def numbers(self, start: int, count: int) -> NDArray[Any]:
        return np.array([Decimal(word) for word in self.all[start : start + count]], object)


def _model_at(words: _Words, start: int) -> Model:
    columns, rows, optimum = int(words.all[start]), int(words.all[start + 1]), Decimal(words.all[start + 2])
    table = words.numbers(start + 3, (rows + 1) * columns).reshape(rows + 1, columns)
    return Model(
        format="OR-Library knapsack",
        costs=table[0],
        matrix=entries_of(table[1:]),
        limits=words.numbers(start + 3 + table.size, rows),
        uppers=np.ones(columns),
        rows=[f"r{row + 1}" for row in range(rows)],
        columns=[f"x{column + 1}" for column in range(columns)],
        notes=[f"The file states an optimum of {optimum:f}."] if optimum else [],
    )
