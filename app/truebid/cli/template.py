"""`truebid template`."""

import shlex
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from truebid.cli.terminal import tell, whole_file
from truebid.refusals import Invalid


def template(
    file: Annotated[Path, Argument(help="The workbook to write.")] = Path("auction.xlsx"),
    network: Annotated[bool, Option("--network", help="For bids on a network, instead of goods.")] = False,
    force: Annotated[bool, Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Write a workbook to fill in with goods and bids."""
    from truebid.formats.sheets.template import write_template

    if file.suffix.lower() != ".xlsx":
        raise Invalid("The template is a workbook, so give a name that ends in .xlsx.", str(file))
    if file.exists() and not force:
        raise Invalid("This file exists; give another name, or replace it with --force.", str(file))
    with whole_file(file) as out:
        write_template(out, network)
    tell(f"Wrote {file}. Fill it in, then run: truebid clear {shlex.quote(str(file))}")
