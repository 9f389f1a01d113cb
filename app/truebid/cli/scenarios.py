"""The part of `truebid clear --compare` that asks "what if?"."""

from collections.abc import Sequence
from pathlib import Path

from truebid.cli.terminal import read_input, show, table
from truebid.documents import Comparison
from truebid.domain.money import for_people
from truebid.domain.strict_json import parse
from truebid.domain.terms import Terms, validated
from truebid.refusals import Refusal
from truebid.scenarios.changes import Changes
from truebid.scenarios.words import meaning_of, results_of

_MOVES_SHOWN = 10


def changes_in(arguments: Sequence[str]) -> list[Changes]:
    """Read each `--scenario`: JSON, or the name of a file of it. Either holds one scenario or a list."""
    wanted = []
    for text in arguments:
        try:
            given = parse(text.encode(errors="replace") if text.lstrip()[:1] in "{[" else read_input(Path(text)))
            wanted += [validated(Changes, each) for each in (given if isinstance(given, list) else [given])]
        except Refusal as refusal:
            raise refusal.at(f"--scenario {refusal.place}".strip()) from None
    return wanted


def show_scenarios(terms: Terms, comparison: Comparison) -> None:
    rows = [
        (
            name,
            for_people(f"{result.paid:f}"),
            for_people(f"{result.value:f}"),
            f"{len(result.winners):,}",
            f"{sum(result.left.values()):,}",
        )
        for name, result in results_of(comparison)
    ]
    show(table(("What if", ">Paid", ">Winning bids", ">Winners", ">Units left"), rows))
    for scenario in comparison.items:
        moves = scenario.difference.moves if scenario.difference else []
        lines = [
            f"  {move.bidder} {'gains' if move.scenario > move.real else 'loses'} "
            f"{abs(move.scenario - move.real):,} of {move.good}"
            for move in moves[:_MOVES_SHOWN]
        ]
        more = [f"  and {len(moves) - _MOVES_SHOWN:,} more; --comparison FILE.xlsx has all"] * (
            len(moves) > _MOVES_SHOWN
        )
        show("", f"{scenario.name}: {meaning_of(terms, scenario)}", *lines, *more)
    show("", comparison.caution)
