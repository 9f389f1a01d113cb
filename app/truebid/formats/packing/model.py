"""What every reader of packing programs gives."""

from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from truebid.mechanism.packing import Packing, pack
from truebid.mechanism.packing.numbers import Entries


@dataclass
class Model:
    """Maximise costs x subject to matrix x <= limits, in whole numbers from 0 to `uppers`."""

    format: str
    costs: NDArray[Any]
    matrix: Entries
    limits: NDArray[Any]
    uppers: NDArray[Any]
    rows: list[str]
    columns: list[str]
    notes: list[str] = field(default_factory=list)
    """How the file was understood, where its author might have expected otherwise."""

    def solve(self, seconds: float) -> Packing:
        program = self.costs, self.matrix, self.limits, self.uppers
        return pack(*program, seconds=seconds, row_names=self.rows, column_names=self.columns)
