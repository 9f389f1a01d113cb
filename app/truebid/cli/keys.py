"""`truebid rotate-key` and `truebid withdraw-key`."""

from contextlib import closing
from typing import Annotated

from typer import Option

from truebid.cli.admin import prepared_context
from truebid.cli.terminal import tell


def rotate_key() -> None:
    """Sign notices with a new key from now on, and print its id. Earlier notices stay valid."""
    from truebid.service.accounts import signing_keys

    context = prepared_context()
    with closing(context.database):
        print(signing_keys.rotate(context))


def withdraw_key(key: Annotated[str, Option("--id", help="The key's kid in /.well-known/jwks.json.")]) -> None:
    """Stop listing an earlier key that has leaked. Bidders can fetch their notices again."""
    from truebid.service.accounts import signing_keys

    context = prepared_context()
    with closing(context.database):
        signing_keys.withdraw(context, key)
    tell("The key is no longer listed.")
