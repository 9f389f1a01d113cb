"""What `truebid clear` works out for its report alone: the results of other rules, and a quick proof."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from truebid.cli.terminal import ProgressLine, tell
from truebid.formats.reading import AuctionFile
from truebid.limits import MAX_OFFERS
from truebid.mechanism.rules import Rule
from truebid.offline import ClearedFile, clear_file, under_each_rule
from truebid.refusals import Refusal, TooLarge, Unsolved
from truebid.settings import Settings

_PROOF_SECONDS = 1.5
_SOLVER_SECONDS = 20
"""For a comparison, unless TRUEBID_SOLVER_SECONDS is set."""


def briefly_proved(cleared: ClearedFile, settings: Settings, progress: ProgressLine) -> ClearedFile:
    if cleared.proved or cleared.clearing.certificate.upper_bound == cleared.clearing.welfare:
        return cleared
    return cleared.with_proof(min(settings.certificate_seconds, _PROOF_SECONDS), progress)


def compare(
    cleared: ClearedFile,
    read_under: Callable[[Rule], AuctionFile],
    settings: Settings,
    progress: ProgressLine,
    quiet: bool = False,
) -> list[ClearedFile]:
    """The result under each rule that can take the bids. Unless `quiet`, it says why one is missing.

    The file is read again for the other kind of rule, which makes something else of a bidder's several bids.
    """
    terms = cleared.file.catalog.terms

    def note(text: str) -> None:
        if not quiet:
            progress.erase()
            tell(f"note: {text}")

    greedy_file, optimal = cleared.file, [cleared] if terms.optimal else []
    if terms.optimal and not terms.tender:
        with suppress(Refusal):
            greedy_file = read_under(Rule.GREEDY_1)
    elif not terms.optimal and not terms.network:
        seconds = settings.solver_seconds if "solver_seconds" in settings.model_fields_set else _SOLVER_SECONDS
        try:
            if len(cleared.file.bidders) > MAX_OFFERS:
                raise TooLarge(f"It takes at most {MAX_OFFERS:,} offers.")
            optimal = [clear_file(read_under(Rule.OPTIMAL), 0, progress, seconds)]
        except Unsolved:
            note(f"The rule optimal is left out: it was not solved in {seconds:g} s. TRUEBID_SOLVER_SECONDS sets that.")
        except Refusal as refusal:
            note(f"The rule optimal is left out. {refusal}")
    greedy = list(under_each_rule(greedy_file, settings.certificate_seconds, progress))
    if not greedy:
        note(f"No greedy rule can take {'a tender' if terms.tender else 'a bid of several offers'}.")
        return optimal
    proved = cleared.proved or briefly_proved(greedy[0], settings, progress).proved
    return [*(replace(run, proved=proved) for run in greedy), *optimal]
