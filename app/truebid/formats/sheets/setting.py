"""What a sheet is read against: the options, what is known of the auction, and the remarks made so far."""

from dataclasses import dataclass

from truebid.formats.parsed import ReadOptions
from truebid.formats.sheets.currencies import OneCurrency
from truebid.formats.sheets.tables import Names, Remarks
from truebid.limits import MAX_DECIMALS
from truebid.refusals import Remark, Remedy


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

    @property
    def several_bids(self) -> bool:
        """Whether a bidder can have more than one."""
        return self.optimal or self.options.exclusive

    def warn(self, text: str, remedy: Remedy | None = None) -> None:
        self.remarks.warnings.append(Remark(text, remedy))
