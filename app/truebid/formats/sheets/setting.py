"""What a sheet is read against: the options, what is known of the auction, and the remarks made so far."""

from dataclasses import dataclass, field
from typing import NamedTuple

from truebid.formats.parsed import ReadOptions
from truebid.formats.sheets.currencies import OneCurrency
from truebid.formats.sheets.tables import Names, Remarks
from truebid.limits import MAX_DECIMALS
from truebid.refusals import Remark, Remedy


class Lot(NamedTuple):
    supply: int
    reserve: float
    """For one unit, or 0 if there is none. It serves only as evidence about the scale of a sheet's prices."""
    is_whole_line: bool = False


@dataclass
class Setting:
    options: ReadOptions
    remarks: Remarks
    currency: OneCurrency
    known: Names | None = None
    """The goods or the nodes, if the file or the auction lists them."""
    existing: bool = False
    """Whether the bids are for an auction that already has its terms."""
    network: bool = False
    optimal: bool = False
    tender: bool = False
    decimals: int = MAX_DECIMALS
    """The most that an amount can have."""
    cover: bool = False
    """Whether the tender buys all that it can, and so needs no ceilings."""
    lots: dict[str, Lot] = field(default_factory=dict)
    """The known goods, by name."""
    units: dict[tuple[str, int], str] = field(default_factory=dict)
    """The unit that each lot is first priced by, in each of the sheet's columns of units."""
    questioned_of_goods: set[str] = field(default_factory=set)
    """The headings on the sheet of goods whose roles a check has questioned."""

    def lot(self, label: str) -> Lot | None:
        return self.lots.get(self.known.find(label) or "") if self.known else None

    def supply_of(self, name: str) -> int:
        return self.lots[name].supply if name in self.lots else 1

    @property
    def several_bids(self) -> bool:
        """Whether a bidder can have more than one."""
        return self.optimal or self.options.exclusive

    def warn(self, text: str, remedy: Remedy | None = None) -> None:
        self.remarks.warnings.append(Remark(text, remedy))
