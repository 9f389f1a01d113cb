"""`truebid verify`."""

from typing import Annotated

from typer import Argument, Exit, Option


def verify(
    record: Annotated[str, Argument(help="The record's file; - for standard input.")],
    receipt: Annotated[
        str | None, Option(help="Also confirm that the bid with this receipt took part, and show its outcome.")
    ] = None,
) -> None:
    """Check a record. Exits 0 if it holds, 1 if a claim is false, 2 if it is unreadable."""
    from truebid.verifier import command

    raise Exit(command.verify(record, receipt))
