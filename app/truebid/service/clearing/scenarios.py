"""Asking for the scenarios of a closed auction, and reading them. `scenario_runs` works them out."""

import json
import re
import secrets
from collections.abc import Sequence

from truebid.documents.scenarios import Comparison, Scenario
from truebid.domain.lifecycle import Action, require
from truebid.domain.offers import bid_fields_of
from truebid.domain.strict_json import compact
from truebid.formats.checking import RECORD, AuctionFile
from truebid.formats.records import bids_of
from truebid.formats.table_files import workbook_of
from truebid.limits import MAX_SCENARIO_BIDS, MAX_SCENARIOS
from truebid.refusals import NotFound, TooLarge
from truebid.scenarios.changes import Changes, changed_catalog, name_of
from truebid.scenarios.comparing import CAUTION, result_of
from truebid.scenarios.suggestions import suggested
from truebid.scenarios.words import tables
from truebid.service.auctions.transitions import locked
from truebid.service.clearing.results import download_weight, recorded_outcomes, require_closed
from truebid.service.context import Context
from truebid.store import scenarios
from truebid.store.auctions import AuctionRow
from truebid.store.scenarios import ScenarioRow

_ID = re.compile("[0-7][0-9a-f]{15}")


def weight(context: Context, auction: AuctionRow) -> int:
    """Return about how many bytes of work it is to read the auction's outcomes. Refuses one that has no scenarios."""
    require_closed(auction)
    if auction.standing > MAX_SCENARIO_BIDS:
        raise TooLarge(
            f"The server works out scenarios for up to {MAX_SCENARIO_BIDS:,} bids. "
            "Download the record, and give it to `truebid clear --compare`."
        )
    return download_weight(context, auction, "record")


def add(context: Context, auction: AuctionRow, changes: Changes) -> tuple[bool, Scenario]:
    """Queue a scenario. Return whether it is new: the same changes again give the scenario that is there."""
    changed_catalog(context.catalog(auction), changes)
    if changes.without:
        file = file_of(context, auction)
        for name in changes.without:
            bids_of(file, name)
    (added,) = _add(context, auction, [changes], all_or_none=True)
    return added


def add_suggested(context: Context, auction: AuctionRow) -> list[Scenario]:
    """Queue the suggested scenarios, as many as there is room for."""
    return [scenario for _, scenario in _add(context, auction, suggestions(context, auction), all_or_none=False)]


def suggestions(context: Context, auction: AuctionRow) -> list[Changes]:
    return suggested(context.catalog(auction), recorded_outcomes(context, auction), auction.standing)


def _add(
    context: Context, auction: AuctionRow, wanted: Sequence[Changes], all_or_none: bool
) -> list[tuple[bool, Scenario]]:
    names, added = [name_of(context.catalog(auction), changes) for changes in wanted], []
    with locked(context, auction) as (db, auction):
        require(auction.status, Action.READ_RESULT)
        rows, now = {row.changes: row for row in scenarios.of_auction(db, auction)}, db.now()
        for place, (name, changes) in enumerate(zip(names, wanted, strict=True)):
            text = compact(changes.document())
            if is_new := text not in rows:
                if len(rows) >= MAX_SCENARIOS and all_or_none:
                    raise TooLarge(f"An auction can have {MAX_SCENARIOS} scenarios. Remove one first.")
                if len(rows) >= MAX_SCENARIOS:
                    continue
                number = secrets.randbits(63)
                rows[text] = ScenarioRow(number, auction.number, auction.auctioneer, name, text, now + place)
                scenarios.add(db, rows[text])
            added.append((is_new, _described(rows[text], now)))
    return added


def listed(context: Context, auction: AuctionRow) -> list[Scenario]:
    require_closed(auction)
    with context.database.session() as db:
        now = db.now()
        return [_described(row, now) for row in scenarios.of_auction(db, auction)]


def find(context: Context, auction: AuctionRow, scenario_id: str) -> Scenario:
    for scenario in listed(context, auction):
        if scenario.id == scenario_id:
            return scenario
    raise _no_such_scenario()


def remove(context: Context, auction: AuctionRow, scenario_id: str) -> None:
    """A worker that is at it stops."""
    require_closed(auction)
    with context.database.session() as db, db.transaction():
        if not (_ID.fullmatch(scenario_id) and scenarios.remove(db, auction, int(scenario_id, 16))):
            raise _no_such_scenario()


def comparison(context: Context, auction: AuctionRow) -> Comparison:
    real = result_of(context.catalog(auction), recorded_outcomes(context, auction))
    return Comparison(caution=CAUTION, real=real, items=listed(context, auction))


def workbook(context: Context, auction: AuctionRow) -> bytes:
    return workbook_of(tables(context.catalog(auction).terms, comparison(context, auction)))


def file_of(context: Context, auction: AuctionRow) -> AuctionFile:
    """Return the bids that the auction was cleared with."""
    file = AuctionFile(RECORD, context.catalog(auction), [], [])
    for outcome in recorded_outcomes(context, auction):
        ask, value = file.catalog.check(bid_fields_of(outcome), choices=True)
        file.bidders.append(outcome["bidder"])
        file.asks.append(ask)
        file.values.append(value)
    return file


def _described(row: ScenarioRow, now: int) -> Scenario:
    waiting = {"status": "running" if row.leased_until > now else "queued"}
    head = {"id": f"{row.number:016x}", "name": row.name, "changes": json.loads(row.changes)}
    return Scenario.model_validate(head | (json.loads(row.outcome) if row.outcome else waiting))


def _no_such_scenario() -> NotFound:
    return NotFound("This auction has no such scenario.")
