"""`truebid.compare`."""

from collections.abc import Mapping, Sequence
from typing import Any, Unpack

from truebid.documents import Comparison
from truebid.domain.terms import validated
from truebid.inputs import AuctionFileOptions, Goods, Source, upload_of
from truebid.library.clearing import noting_remedies, read_auction, seconds_of, warn_of_doubts
from truebid.refusals import Invalid


def compare(
    auction: Source,
    scenarios: Mapping[str, Any] | Sequence[Mapping[str, Any]] = (),
    *,
    goods: Goods | None = None,
    solver_seconds: float | None = None,
    **options: Unpack[AuctionFileOptions],
) -> Comparison:
    """Clear an auction file or a record as it is, and again under each scenario, such as {"without": ["Acme"]}.

    With no scenario, it drops each award rule that binds; after a greedy rule, it tries the other ways to choose.
    The other arguments are those of `clear`.
    """
    from truebid.formats.parsed import ReadOptions
    from truebid.offline import clear_file
    from truebid.scenarios import files
    from truebid.scenarios.changes import Changes
    from truebid.settings import load_settings

    wanted = [validated(Changes, each) for each in ([scenarios] if isinstance(scenarios, Mapping) else scenarios)]
    seconds = seconds_of(solver_seconds, load_settings().solver_seconds, "solver_seconds")
    with noting_remedies():
        cleared = files.cleared_record(upload_of(auction, None, {}).data, ReadOptions(), seconds)
        if cleared and options:
            raise Invalid("A record has its own terms. Give other terms as a scenario.", min(options))
        if not cleared:
            file = read_auction(auction, goods, [], options)
            warn_of_doubts(file)
            cleared = clear_file(file, 0, solver_seconds=seconds)
        return files.compare(cleared, wanted, seconds)
