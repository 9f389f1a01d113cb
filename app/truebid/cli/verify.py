"""The command `truebid verify`, which runs the independent verifier."""

from typing import Annotated

from typer import Argument, Exit, Option


def verify(
    record: Annotated[
        str, Argument(metavar="FILE", help="A record, a notice or a signed receipt; - for standard input.")
    ],
    receipt: Annotated[
        str | None, Option(help="Also confirm that the bid with this receipt took part, and show its outcome.")
    ] = None,
    key: Annotated[
        str | None, Option(help="Insist on this signing key: its id, or a file saved from /.well-known/jwks.json.")
    ] = None,
    against: Annotated[
        str | None, Option("--record", help="Also check a notice or a signed receipt against this record.")
    ] = None,
) -> None:
    """Check a record or a notice. Exits 0 if it holds, 1 if a claim is false, 2 if it is unreadable."""
    from truebid.verifier.main import verify_file

    raise Exit(verify_file(record, receipt, key, against))
