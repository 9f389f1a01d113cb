"""Writes the award sheet and the winners' own parts for `truebid clear`."""

import re
from pathlib import Path
from typing import TYPE_CHECKING

from truebid.cli.terminal import tell, whole_file
from truebid.domain.values import counted
from truebid.refusals import Invalid

if TYPE_CHECKING:
    from truebid.offline import ClearedFile

_NAME_LENGTH = 50


def check_destinations(award_sheet: Path | None, winner_sheets: Path | None) -> None:
    """Refuse before the clearing, which may take long. An earlier winner's sheet must not lie among the new ones."""
    if award_sheet and award_sheet.suffix.lower() != ".xlsx":
        raise Invalid("The award sheet is a workbook; give a name that ends in .xlsx.", "--award-sheet")
    if winner_sheets and winner_sheets.exists() and (not winner_sheets.is_dir() or any(winner_sheets.iterdir())):
        raise Invalid("Give a folder that is new or empty.", "--winner-sheets")


def write(cleared: "ClearedFile", award_sheet: Path | None, winner_sheets: Path | None) -> None:
    """Write whichever is asked for. A winner's file is named by its number and its name."""
    from truebid.formats.export import winners_sheet, write_award_sheet

    catalog = cleared.file.catalog
    if winner_sheets:
        winner_sheets.mkdir(parents=True, exist_ok=True)
        record = cleared.record(explained=True)
        for number, outcome in enumerate((outcome for outcome in record.outcomes if outcome["won"]), 1):
            name = re.sub(r"\W+", "-", outcome["bidder"])[:_NAME_LENGTH].strip("-")
            with whole_file(winner_sheets / f"{number}-{name}.xlsx") as out:
                out.write(winners_sheet(catalog, record.auction["id"], outcome))
        tell(f"Wrote the sheets of {counted(record.result['winners'], 'winner')} to {winner_sheets}")
    if award_sheet:
        with whole_file(award_sheet) as out:
            write_award_sheet(catalog, cleared.record(), out)
        tell(f"Wrote {award_sheet}")
