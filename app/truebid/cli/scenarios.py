"""The part of `truebid clear --compare` that asks "what if?"."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from truebid.cli.report import figures_by_rule, show_comparison
from truebid.cli.terminal import ProgressLine, read_input, show, table, tell, whole_file
from truebid.documents import Comparison
from truebid.domain.money import for_people
from truebid.domain.strict_json import parse
from truebid.domain.terms import Terms, validated
from truebid.formats.checking import RECORD
from truebid.formats.parsed import ReadOptions
from truebid.formats.table_files import write_tables
from truebid.mechanism.rules import Rule
from truebid.offline import ClearedFile
from truebid.refusals import Invalid, Refusal
from truebid.scenarios import files
from truebid.scenarios.changes import Changes
from truebid.scenarios.suggestions import suggested
from truebid.scenarios.words import meaning_of, results_of, tables
from truebid.settings import Settings

_MOVES_SHOWN = 10


@dataclass(frozen=True)
class Asked:
    """The options `--scenario` and `--comparison`."""

    scenarios: list[Changes]
    workbook: Path | None

    def __post_init__(self) -> None:
        if self.workbook and self.workbook.suffix.lower() != ".xlsx":
            raise Invalid("The comparison is a workbook; give a name that ends in .xlsx.", "--comparison")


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


def work_out(
    asked: Asked,
    cleared: ClearedFile,
    data: bytes,
    options: ReadOptions,
    without: list[str],
    settings: Settings,
    progress: ProgressLine,
) -> Comparison | None:
    """Return the scenarios, or None if the table of rules says all that there is to compare.

    `cleared` is the file under the command's options. For a record those options are the first scenario.
    """
    real, wanted, seconds = cleared, asked.scenarios, settings.solver_seconds
    if cleared.file.format == RECORD:
        under_own_terms = None if options.terms or without else cleared
        real = files.cleared_record(data, options, seconds, progress, under_own_terms) or real
        wanted = [*_from_options(options, without), *wanted]
    if not (wanted or asked.workbook):
        likely = suggested(real.file.catalog, real.outcomes(), len(real.file.bidders))
        wanted = [changes for changes in likely if changes.rule is not Rule.OPTIMAL]  # the table of rules has that
    return files.compare(real, wanted, seconds, progress) if wanted or asked.workbook else None


def _from_options(options: ReadOptions, without: list[str]) -> list[Changes]:
    if fixed := options.terms.keys() - Changes.model_fields.keys():
        raise Invalid("A scenario of a record cannot change this. Use --scenario.", f"--{min(fixed)}")
    return [validated(Changes, options.terms | {"without": without})] if options.terms or without else []


def report(runs: Sequence[ClearedFile], comparison: Comparison, workbook: Path | None, as_json: bool) -> None:
    """Print the table of rules, if there are several, and then the scenarios."""
    terms = runs[0].file.catalog.terms
    if workbook:
        with whole_file(workbook) as out:
            write_tables(tables(terms, comparison), out)
        tell(f"Wrote {workbook}")
    if as_json:
        print(json.dumps({"rules": figures_by_rule(runs), "scenarios": comparison.to_dict()}, indent=1))
        return
    if len(runs) > 1:
        show_comparison(runs, as_json)
        show("")
    _show_scenarios(terms, comparison)


def _show_scenarios(terms: Terms, comparison: Comparison) -> None:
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
        if len(moves) > _MOVES_SHOWN:
            lines.append(f"  and {len(moves) - _MOVES_SHOWN:,} more; --comparison FILE.xlsx has all")
        show("", f"{scenario.name}: {meaning_of(terms, scenario)}", *lines)
    show("", comparison.caution)
