"""Compares scenarios for a file or a record, with no server."""

from collections.abc import Sequence
from dataclasses import replace

from truebid.documents.scenarios import Comparison
from truebid.formats.parsed import ReadOptions
from truebid.formats.records import auction_of, record_in
from truebid.formats.text import check_size
from truebid.mechanism.markets import Progress, no_progress
from truebid.offline import ClearedFile, clear_file
from truebid.refusals import Invalid
from truebid.scenarios.changes import Changes
from truebid.scenarios.comparing import CAUTION, result_of_file, run
from truebid.scenarios.suggestions import suggested


def cleared_record(
    data: bytes,
    options: ReadOptions,
    solver_seconds: float,
    progress: Progress = no_progress,
    cleared: ClearedFile | None = None,
) -> ClearedFile | None:
    """Clear a record's bids again under its own terms, unless `cleared` is that. Return None if it is no record.

    A record's figures are not taken on trust: one whose bids do not give its result is refused.
    """
    check_size(data)
    if not (record := record_in(data, options)):
        return None
    file, stated = auction_of(record, replace(options, terms={})), record.get("result")
    if isinstance(stated, dict):
        fell_back = "fallback" in stated
        if fell_back or not cleared:
            cleared = clear_file(file, 0, progress, 0 if fell_back else solver_seconds, fell_back)
        if file.catalog.money(cleared.clearing.revenue) == stated.get("revenue"):
            return cleared
    raise Invalid("This record's bids do not give its result; check it with `truebid verify`.")


def compare(
    cleared: ClearedFile, wanted: Sequence[Changes], solver_seconds: float, progress: Progress = no_progress
) -> Comparison:
    """Work out these scenarios; or if there are none, the suggested ones."""
    file, real = cleared.file, result_of_file(cleared)
    wanted = wanted or suggested(file.catalog, cleared.outcomes(), len(file.bidders))
    items = [run(file, real, changes, solver_seconds, progress) for changes in wanted]
    return Comparison(caution=CAUTION, real=real, items=items)
