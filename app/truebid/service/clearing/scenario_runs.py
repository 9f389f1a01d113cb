"""The worker's job of working out scenarios. It writes nothing but the scenario's own row."""

import json
import time
from contextlib import suppress

from truebid.domain.lifecycle import Action, allows
from truebid.domain.strict_json import Document, compact
from truebid.refusals import NotFound
from truebid.scenarios import comparing
from truebid.scenarios.changes import Changes
from truebid.service.clearing.results import recorded_outcomes
from truebid.service.clearing.scenarios import file_of
from truebid.service.context import Context
from truebid.store import auctions, scenarios
from truebid.store.scenarios import ScenarioRow

_MOST_ATTEMPTS = 3


class _Removed(Exception):
    """The scenario is no longer wanted."""


def waiting(context: Context) -> list[tuple[int, int]]:
    with context.database.session() as db:
        return scenarios.due(db)


def compute(context: Context, number: int) -> None:
    """Work out a scenario, unless another worker has it. Should this process die, it is due again after its lease."""
    with context.database.session() as db:
        row = scenarios.lease(db, number, _lease(context))
    if row:
        with suppress(_Removed, NotFound):  # NotFound: the auction is being erased
            outcome = _outcome(context, row)
            with context.database.session() as db:
                scenarios.finish(db, number, compact(outcome))


def _outcome(context: Context, row: ScenarioRow) -> Document:
    with context.database.session() as db:
        auction = auctions.load(db, row.auction)
    if row.attempts > _MOST_ATTEMPTS or not allows(auction.status, Action.READ_RESULT):
        return {"status": "failed", "failure": "The work was cut short. Remove the scenario, and ask for it again."}
    renewed = time.monotonic()

    def keep_lease(stage: str, done: int, total: int) -> None:
        nonlocal renewed
        if time.monotonic() > renewed + min(2, context.settings.lease_seconds / 3):
            with context.database.session() as db:
                if not scenarios.renew(db, row.number, _lease(context)):
                    raise _Removed
            renewed = time.monotonic()

    real = comparing.result_of(context.catalog(auction), recorded_outcomes(context, auction))
    changes = Changes.model_validate(json.loads(row.changes))
    scenario = comparing.run(file_of(context, auction), real, changes, context.settings.solver_seconds, keep_lease)
    return {field: part for field, part in scenario.to_dict().items() if field not in ("name", "changes")}


def _lease(context: Context) -> int:
    return int(context.settings.lease_seconds * 10**6)
