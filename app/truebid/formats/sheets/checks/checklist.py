"""Every check on a sheet of bids, in the order in which they run. To add one, write a function and list it here."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from truebid.formats.sheets.checks import file_checks, lots, offers, prices, suppliers, unread_columns
from truebid.formats.sheets.checks.case import Case


class Stage(Enum):
    """What has been worked out when a check runs."""

    COLUMNS = auto()
    ROWS = auto()
    BIDS = auto()


class Check(NamedTuple):
    stage: Stage
    run: Callable[[Case], None]
    tenders_only: bool = False


CHECKS = [
    Check(Stage.COLUMNS, prices.scaled_or_per_unit),
    Check(Stage.COLUMNS, prices.counting_up),
    Check(Stage.COLUMNS, prices.larger_total),
    Check(Stage.COLUMNS, file_checks.wrong_direction),
    Check(Stage.COLUMNS, prices.whole_quantities),
    Check(Stage.COLUMNS, file_checks.units_unlike_the_goods),
    Check(Stage.COLUMNS, suppliers.summary_columns),
    Check(Stage.ROWS, unread_columns.split_by_a_comma),
    Check(Stage.ROWS, unread_columns.voiding_notes),
    Check(Stage.ROWS, file_checks.titles_and_footnotes),
    Check(Stage.ROWS, suppliers.not_a_supplier),
    Check(Stage.ROWS, suppliers.unlike_amounts),
    Check(Stage.ROWS, suppliers.wrong_totals),
    Check(Stage.ROWS, lots.not_a_lot),
    Check(Stage.ROWS, lots.fact_as_lot),
    Check(Stage.ROWS, offers.mixed_units, tenders_only=True),
    Check(Stage.ROWS, offers.unread_amounts, tenders_only=True),
    Check(Stage.ROWS, offers.unread_volumes, tenders_only=True),
    Check(Stage.ROWS, offers.fact_as_supplier, tenders_only=True),
    Check(Stage.ROWS, offers.wrong_line_totals, tenders_only=True),
    Check(Stage.BIDS, offers.free_offers, tenders_only=True),
    Check(Stage.BIDS, offers.far_below_the_rest, tenders_only=True),
    Check(Stage.BIDS, offers.marked_unlike_the_rest, tenders_only=True),
    Check(Stage.BIDS, offers.unit_or_line, tenders_only=True),
    Check(Stage.BIDS, offers.single_units, tenders_only=True),
    Check(Stage.BIDS, prices.repeated_over_rows),
    Check(Stage.BIDS, prices.fused_rates),
    Check(Stage.BIDS, file_checks.unlisted_goods),
    Check(Stage.BIDS, file_checks.unread_sheets),
]


def run_checks(stage: Stage, case: Case) -> None:
    """Run the checks of a stage, and raise all the questions that they ask as one refusal."""
    for check in CHECKS:
        if check.stage is stage and (case.setting.tender or not check.tenders_only):
            check.run(case)
    case.proposal.raise_faults()
