"""`truebid clear`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from truebid.cli.terminal import progress_line, read_input, tell, whole_file
from truebid.mechanism.rules import Rule
from truebid.refusals import Invalid

if TYPE_CHECKING:
    from truebid.formats.reading import AuctionFile
    from truebid.offline import ClearedFile


def clear(
    file: Annotated[Path, Argument(help="An auction file, a sheet, a CATS or an SNDlib file; - for standard input.")],
    rule: Annotated[Rule | None, Option(help="Rank by this rule instead of the file's.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print the record instead of the report.")] = False,
    output: Annotated[Path | None, Option(help="Write the outcomes to a .csv or .xlsx; the record to a .json.")] = None,
    compare: Annotated[bool, Option("--compare", help="Show the result under each rule, side by side.")] = False,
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
) -> None:
    """Clear an auction from a file, with no server."""
    from truebid.cli import report
    from truebid.formats.parsed import ReadOptions
    from truebid.formats.reading import read_file
    from truebid.offline import clear_file, under_each_rule
    from truebid.settings import load_settings

    _check_destinations(output, next_terms, [file, goods] if goods else [file])
    seconds = load_settings().certificate_seconds
    with progress_line() as progress:
        options = ReadOptions(
            name=_title(file),
            terms={"rule": rule} if rule else {},
            goods=read_input(goods) if goods else None,
            capacity=capacity,
            encoding=encoding,
            decimal_mark=decimal_mark,
            sheet=sheet,
            skip_invalid=skip_invalid,
            exclusive=exclusive,
            progress=progress,
        )
        auction = read_file(read_input(file), options)
        progress.erase()
        _warn(auction, report_follows=not as_json and not compare)
        if next_terms and auction.catalog.terms.network:
            raise Invalid("A network has no reference prices.", "--next-terms")
        compared = list(under_each_rule(auction, seconds, progress)) if compare else []
        same_rule = (other for other in compared if other.file.catalog.terms.rule is auction.catalog.terms.rule)
        cleared = next(same_rule, None) or clear_file(auction, seconds, progress)

    if output:
        _write_output(cleared, output)
    if next_terms:
        with whole_file(next_terms) as out:
            out.write(report.next_terms(cleared).encode())
        tell(f"Wrote {next_terms}")
    if compare:
        report.show_comparison(compared, as_json)
    elif not as_json:
        report.show_report(cleared, limit)
    elif not output:
        sys.stdout.buffer.writelines(cleared.record().chunks())


def _check_destinations(output: Path | None, next_terms: Path | None, inputs: list[Path]) -> None:
    if output and output.suffix.lower() in (".xls", ".xlsm", ".ods", ".tsv"):
        raise Invalid("Give a name that ends in .csv, .xlsx or .json.", "--output")
    for option, path in (("--output", output), ("--next-terms", next_terms)):
        if path and path.is_file() and any(source.is_file() and path.samefile(source) for source in inputs):
            raise Invalid("This would replace a file that the auction is read from; give another name.", option)


def _title(file: Path) -> str:
    printable = "".join(character for character in file.stem if character.isprintable())
    return printable[:100].strip(" -") or "Auction"


def _warn(auction: "AuctionFile", report_follows: bool) -> None:
    for warning in auction.warnings:
        tell(f"warning: {warning}")
    if not report_follows:
        for note in auction.notes:
            tell(f"note: {note}")
        for fault in auction.skipped:
            tell(f"left out: {fault}")
    elif auction.skipped:
        tell(f"warning: Left out {len(auction.skipped):,} of the bids; the report lists them.")


def _write_output(cleared: "ClearedFile", output: Path) -> None:
    from truebid.formats.export import csv_chunks, write_workbook

    kind, catalog = output.suffix.lower(), cleared.file.catalog
    with whole_file(output) as out:
        if kind == ".csv":
            out.writelines(csv_chunks(catalog, cleared.record(explained=True)))
        elif kind == ".xlsx":
            write_workbook(catalog, cleared.record(explained=True), out)
        else:
            out.writelines(cleared.record().chunks())
    tell(f"Wrote {output}")
