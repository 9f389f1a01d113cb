"""Every check on a sheet of bids, in the order in which they run. To add one, write a function and list it here."""

from collections.abc import Callable
from enum import Enum, auto

from truebid.formats.sheets.checks import file_checks, prices, unread_columns
from truebid.formats.sheets.checks.case import Case


class Stage(Enum):
    """What has been worked out when a check runs."""

    COLUMNS = auto()
    ROWS = auto()
    BIDS = auto()


CHECKS: list[tuple[Stage, Callable[[Case], None]]] = [
    (Stage.COLUMNS, prices.scaled_or_per_unit),
    (Stage.COLUMNS, prices.counting_up),
    (Stage.COLUMNS, prices.larger_total),
    (Stage.COLUMNS, file_checks.wrong_direction),
    (Stage.COLUMNS, prices.whole_quantities),
    (Stage.COLUMNS, file_checks.units_unlike_the_goods),
    (Stage.ROWS, unread_columns.split_by_a_comma),
    (Stage.ROWS, unread_columns.voiding_notes),
    (Stage.ROWS, file_checks.titles_and_footnotes),
    (Stage.BIDS, prices.repeated_over_rows),
    (Stage.BIDS, file_checks.unlisted_goods),
    (Stage.BIDS, file_checks.unread_sheets),
]


def run_checks(stage: Stage, case: Case) -> None:
    """Run the checks of a stage, and raise all the questions that they ask as one refusal."""
    for when, check in CHECKS:
        if when is stage:
            check(case)
    case.proposal.raise_faults()
