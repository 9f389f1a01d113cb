"""`truebid pack`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from truebid.cli.terminal import as_flag, read_input, show, table, tell
from truebid.refusals import remedy_of, worded

if TYPE_CHECKING:
    from truebid.domain.strict_json import Document
    from truebid.formats.packing.model import Model


def pack(
    file: Annotated[Path, Argument(help="An MPS, LP or OR-Library knapsack file; - for standard input.")],
    problem: Annotated[int | None, Option(min=1, help="Which of the file's problems, counted from 1.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print the solution as JSON instead of the report.")] = False,
    encoding: Annotated[str | None, Option(help="The text's encoding, such as cp1252.")] = None,
    limit: Annotated[int, Option(min=0, help="The most columns that the report lists; 0 lists all.")] = 40,
) -> None:
    """Solve a packing program greedily, with a certified bound."""
    from truebid.formats.packing.reading import read_model
    from truebid.formats.packing.solution import solution_document
    from truebid.settings import load_settings

    seconds = load_settings().certificate_seconds
    model = read_model(read_input(file), problem, encoding)
    solution = solution_document(model, model.solve(seconds))
    if as_json:
        for note in model.notes:
            tell(f"note: {worded(note, remedy_of(note), as_flag)}")
        print(json.dumps(solution, indent=1))
    else:
        _show_report(model, solution, limit or len(model.columns))


def _show_report(model: "Model", solution: "Document", limit: int) -> None:
    from truebid.domain.money import for_people
    from truebid.domain.record import certified_share
    from truebid.domain.values import counted

    taken = [(name, f"{count:,}") for name, count in solution["x"].items() if count]
    optimal = solution["value"] == solution["upper_bound"]
    summary = [
        ("Value", f"{for_people(solution['value'])}, by {solution['rule']}"),
        ("Upper bound", f"{for_people(solution['upper_bound'])}, from {solution['method']} prices"),
        ("Efficiency", "optimal" if optimal else f"at least {certified_share(solution)} of the best possible"),
        ("Guarantee", f"within a factor of {solution['guarantee']} of the best, whatever the objective"),
        ("Taken", f"{len(taken):,} of {counted(len(model.columns), 'column')}"),
    ]
    title = f"{model.format} file: {counted(len(model.columns), 'column')}, {counted(len(model.rows), 'row')}"
    show(title, *(f"  {worded(note, remedy_of(note), as_flag)}" for note in model.notes), "", table(("", ""), summary))
    if taken:
        show("", table(("Column", ">Count"), taken[:limit]))
    if len(taken) > limit:
        show("", f"And {len(taken) - limit:,} more: list all with --limit 0, or use --json.")
