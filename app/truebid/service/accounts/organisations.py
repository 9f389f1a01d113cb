"""An organisation's settings: the period for which it keeps its finished auctions."""

from pydantic import Field

from truebid import documents
from truebid.domain.procedure import MAX_KEEP_DAYS
from truebid.domain.terms import Strict
from truebid.service.accounts.authentication import Auctioneer
from truebid.service.accounts.members import administering
from truebid.service.context import Context
from truebid.store import auctioneers


class KeepingPeriod(Strict):
    keep_days: int = Field(
        ge=0, le=MAX_KEEP_DAYS, description="For how many days after its end an auction cannot be erased."
    )


def describe(context: Context, caller: Auctioneer) -> documents.Organisation:
    with context.database.session() as db:
        name, days = auctioneers.name_of(db, caller.number), auctioneers.keep_days(db, caller.number)
    return documents.Organisation(name=name, keep_days=days)


def set_keeping_period(context: Context, caller: Auctioneer, period: KeepingPeriod) -> documents.Organisation:
    """Set the period, which holds for auctions that have already ended too."""
    with administering(context, caller) as (db, _):
        auctioneers.set_keep_days(db, caller.number, period.keep_days)
    return describe(context, caller)
