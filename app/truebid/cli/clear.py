"""The command `truebid clear`, which decides an auction from a file."""

import sys
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from truebid.cli.terminal import as_flag, progress_line, read_input, tell, whole_file
from truebid.domain.rules import Payments
from truebid.mechanism.rules import Rule
from truebid.refusals import Invalid, Refusal, remedy_of, worded

if TYPE_CHECKING:
    from truebid.domain.strict_json import Document
    from truebid.formats.parsed import ReadOptions
    from truebid.formats.reading import AuctionFile
    from truebid.offline import ClearedFile

_PLACES_THAT_ARE_FLAGS = ("capacity", "encoding", "decimal_mark", "sheet", "column", "leave_out", "without", "bidder")
_NO_PROOF = "A proof by cases is sought only for up to 2,500 bids on goods. The certificate's bound holds."


def clear(
    file: Annotated[Path, Argument(help="An auction file, a sheet, a CATS or an SNDlib file; - for standard input.")],
    rule: Annotated[Rule | None, Option(help="Decide by this rule instead of the file's.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print the record instead of the report.")] = False,
    output: Annotated[Path | None, Option(help="Write the outcomes to a .csv or .xlsx; the record to a .json.")] = None,
    compare: Annotated[bool, Option("--compare", help="Show the result under other rules and terms too.")] = False,
    next_terms: Annotated[
        Path | None, Option(help="Write terms for the next auction, with the certificate's prices as reference prices.")
    ] = None,
    goods: Annotated[Path | None, Option(help="A sheet of the goods, or of a network's links.")] = None,
    capacity: Annotated[str | None, Option(help="The capacity of every link of an SNDlib network.")] = None,
    encoding: Annotated[str | None, Option(help="The text's encoding, such as cp1252.")] = None,
    decimal_mark: Annotated[str | None, Option(help="The sheet's decimal mark: . or ,")] = None,
    sheet: Annotated[str | None, Option(help="The workbook's sheet that holds the bids.")] = None,
    skip_invalid: Annotated[bool, Option("--skip-invalid", help="Leave out invalid bids, and list them.")] = False,
    exclusive: Annotated[bool, Option("--exclusive", help="Let at most one of a bidder's several bids win.")] = False,
    limit: Annotated[int, Option(min=0, help="The most bids that the report lists; 0 lists all.")] = 40,
    direction: Annotated[
        Literal["sell", "buy"] | None, Option(help="With buy the auction is a tender, and prices are costs.")
    ] = None,
    proof: Annotated[
        bool, Option("--proof", help="Prove how near the best a greedy result is, in the record too.")
    ] = False,
    fallback: Annotated[
        Literal["greedy"] | None, Option(help="What decides if the best allocation is not found in time.")
    ] = None,
    without: Annotated[
        list[str] | None, Option(help="Leave out this bidder; the file may then be a record. Can be repeated.")
    ] = None,
    column: Annotated[
        list[str] | None, Option(help='A column\'s role, such as "Gebot=price". Can be repeated.')
    ] = None,
    reading: Annotated[Path | None, Option(help="Follow a saved reading of the sheet.")] = None,
    save_reading: Annotated[
        Path | None, Option(help="Write the roles of the columns as JSON, to edit and use on the next such sheet.")
    ] = None,
    as_shown: Annotated[bool, Option("--as-shown", help="Take a workbook's numbers as their cells show them.")] = False,
    leave_out: Annotated[list[int] | None, Option(help="A row of the sheet that is no bid. Can be repeated.")] = None,
    payments: Annotated[Payments | None, Option(help="What winners pay under optimal. Only vcg is truthful.")] = None,
    award_rules: Annotated[Path | None, Option(help="A JSON file of award rules, in place of the file's own.")] = None,
    max_winners: Annotated[int | None, Option(min=1, help="The most bidders that are awarded anything.")] = None,
    cover: Annotated[
        bool, Option("--cover", help="In a tender paid as bid, buy as much as possible. It needs no ceilings.")
    ] = False,
    award_sheet: Annotated[Path | None, Option(help="Write who gets what, lot by lot, to an .xlsx.")] = None,
    winner_sheets: Annotated[Path | None, Option(help="Write each winner's own award to this folder.")] = None,
    scenario: Annotated[
        list[str] | None, Option(help='Other terms to compare, such as {"without": ["Acme"]}, or a file of them.')
    ] = None,
    comparison: Annotated[Path | None, Option(help="Write the compared scenarios to an .xlsx.")] = None,
    more_files: Annotated[list[Path] | None, Argument(help="Further files, if each bidder has its own.")] = None,
    row: Annotated[list[str] | None, Option(help="A doubtful row's role: 7=keep or 9=package. Repeatable.")] = None,
    zero: Annotated[
        Literal["none", "free"] | None, Option(help="In a tender, whether a price of 0 is no offer or a free one.")
    ] = None,
    bidder: Annotated[str | None, Option(help="The bidder of a sheet that names none.")] = None,
) -> None:
    """Clear an auction from a file, or from a file for each bidder, with no server."""
    from truebid.cli import award_sheets, comparing, report
    from truebid.formats.parsed import ReadOptions
    from truebid.formats.sheets.model import parse_columns, parse_reading, parse_rows
    from truebid.inputs import title_of
    from truebid.offline import clear_file
    from truebid.settings import load_settings

    destinations = {"--output": output, "--next-terms": next_terms, "--save-reading": save_reading}
    inputs = [path for path in (file, *(more_files or ()), goods, award_rules) if path]
    _check_destinations(destinations | {"--award-sheet": award_sheet, "--comparison": comparison}, inputs)
    award_sheets.check_destinations(award_sheet, winner_sheets)
    terms = {"rule": rule, "direction": direction, "payments": payments, "max_winners": max_winners, "cover": cover}
    compare, settings = compare or bool(scenario or comparison), load_settings()
    if compare:
        from truebid.cli import scenarios  # which takes a third of a second

        asked = scenarios.Asked(scenarios.changes_in(scenario or ()), comparison)
    with progress_line() as progress:
        options = ReadOptions(
            name=title_of(goods if more_files else file),
            terms={term: given for term, given in terms.items() if given} | _award_rules(award_rules),
            goods=read_input(goods) if goods else None,
            capacity=capacity,
            encoding=encoding,
            decimal_mark=decimal_mark,
            sheet=sheet,
            skip_invalid=skip_invalid,
            exclusive=exclusive,
            progress=progress,
            columns=parse_columns(column or ()),
            reading=parse_reading(read_input(reading)) if reading else None,
            as_shown=as_shown,
            leave_out=leave_out or (),
            rows=parse_rows(row or ()),
            zero=zero,
            bidder=bidder,
            files=[(path.name, read_input(path)) for path in (file, *more_files)] if more_files else (),
        )
        data = b"" if more_files else read_input(file)
        if save_reading:
            _save_reading(data, options, save_reading)
        read = partial(_read, data, options, without, takes_record=compare)
        auction = read()
        progress.erase()
        _warn(auction, report_follows=not as_json and not compare)
        if next_terms and auction.catalog.terms.network:
            raise Invalid("A network has no reference prices.", "--next-terms")
        if next_terms and auction.catalog.terms.optimal:
            raise Invalid("The rule optimal finds no reference prices; clear under a greedy rule.", "--next-terms")
        seconds = settings.certificate_seconds
        cleared = clear_file(
            auction, seconds, progress, settings.solver_seconds, bool(fallback), settings.released_proofs
        )
        if proof:
            cleared = cleared.with_proof(seconds, progress)
        compared, what_if = [], None
        if compare:
            what_if = scenarios.work_out(asked, cleared, data, options, without or [], settings, progress)
            compared = comparing.compare(
                cleared, read, settings, progress, quiet=bool(what_if) and auction.catalog.terms.tender
            )
        shown = cleared if as_json or compare else comparing.briefly_proved(cleared, settings, progress)

    if proof and not cleared.provable and not auction.catalog.terms.optimal:
        tell(f"warning: {_NO_PROOF}")
    if output:
        _write_output(cleared, shown, output)
    award_sheets.write(cleared, award_sheet, winner_sheets)
    if next_terms:
        with whole_file(next_terms) as out:
            out.write(report.next_terms(cleared).encode())
        tell(f"Wrote {next_terms}")
    if what_if:
        scenarios.report(compared, what_if, asked.workbook, as_json)
    elif compare:
        report.show_comparison(compared, as_json)
    elif as_json:
        sys.stdout.buffer.writelines(cleared.record().chunks())
    else:
        report.show_report(shown, limit)


def _award_rules(path: Path | None) -> "Document":
    """Read the term `award_rules` from a file that holds the rules alone, or that one term."""
    from truebid.domain import strict_json
    from truebid.formats.text import decode

    if not path:
        return {}
    try:
        rules = strict_json.parse(decode(read_input(path), None)[0].encode(errors="surrogatepass"))
    except Refusal as refusal:
        raise Invalid(str(refusal), "--award-rules") from None
    if type(rules) is not dict:
        raise Invalid('Give the rules as a JSON object, such as {"max_winners": 6}.', "--award-rules")
    return rules if rules.keys() == {"award_rules"} else {"award_rules": rules}


def _read(
    data: bytes, options: "ReadOptions", without: list[str] | None, rule: Rule | None = None, takes_record: bool = False
) -> "AuctionFile":
    from truebid.formats.reading import read_file
    from truebid.formats.records import read_without

    if rule:
        options = replace(options, terms=options.terms | {"rule": rule})
    try:
        return read_without(data, options, without or []) if without or takes_record else read_file(data, options)
    except Refusal as refusal:
        if refusal.place in _PLACES_THAT_ARE_FLAGS:
            raise refusal.at(f"--{refusal.place.replace('_', '-')}") from None
        raise


def _save_reading(data: bytes, options: "ReadOptions", path: Path) -> None:
    """Write how the sheet is read to a file. This works even for a sheet that is then refused."""
    from truebid.formats.reading import preview_file

    if not (preview := preview_file(data, options)):
        raise Invalid("Only a sheet that can be opened has a reading.", "--save-reading")
    with whole_file(path) as out:
        out.write(preview.reusable.model_dump_json(indent=2, exclude_defaults=True).encode() + b"\n")
    tell(f"Wrote {path}")


def _check_destinations(destinations: dict[str, Path | None], inputs: list[Path]) -> None:
    if (output := destinations["--output"]) and output.suffix.lower() in (".xls", ".xlsm", ".ods", ".tsv"):
        raise Invalid("Give a name that ends in .csv, .xlsx or .json.", "--output")
    for option, path in destinations.items():
        if path and path.is_file() and any(source.is_file() and path.samefile(source) for source in inputs):
            raise Invalid("This would replace a file that the auction is read from; give another name.", option)


def _warn(auction: "AuctionFile", report_follows: bool) -> None:
    for warning in auction.warnings:
        tell(f"warning: {worded(warning, remedy_of(warning), as_flag)}")
    if not report_follows:
        for note in auction.notes:
            tell(f"note: {worded(note, remedy_of(note), as_flag)}")
        for fault in auction.skipped:
            tell(f"left out: {worded(str(fault), fault.remedy, as_flag)}")
    elif auction.skipped:
        tell(f"warning: Left out {len(auction.skipped):,} of the bids; the report lists them.")


def _write_output(cleared: "ClearedFile", shown: "ClearedFile", output: Path) -> None:
    """Write the outcomes or the record. A workbook takes its bound from `shown`, as the report does."""
    from truebid.formats.export import csv_chunks, write_workbook

    kind, catalog = output.suffix.lower(), cleared.file.catalog
    with whole_file(output) as out:
        if kind == ".csv":
            out.writelines(csv_chunks(catalog, cleared.record(explained=True)))
        elif kind == ".xlsx":
            write_workbook(catalog, replace(cleared.record(explained=True), certificate=shown.certificate()), out)
        else:
            out.writelines(cleared.record().chunks())
    tell(f"Wrote {output}")
