"""`truebid worker`, `migrate`, `token` and `compile`."""

import logging
import signal
from contextlib import closing
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from truebid.cli.terminal import tell

if TYPE_CHECKING:
    from truebid.service.context import Context

_EXIT_SECONDS = 9


def prepared_context() -> "Context":
    """Return a context on the database of the settings, after migrating it."""
    from truebid.service.context import Context
    from truebid.service.health import prepare
    from truebid.settings import load_settings

    logging.getLogger("truebid.store").setLevel(logging.ERROR)  # a failure here is told as the command's one message
    context = Context(load_settings())
    prepare(context)
    logging.getLogger("truebid.store").setLevel(logging.NOTSET)
    return context


def worker() -> None:
    """Clear auctions as they close, with no API. Any number can run."""
    from truebid.logs import configure_logs
    from truebid.processes.stopping import limit_stopping
    from truebid.processes.worker import work

    context = prepared_context()
    configure_logs()
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: setattr(context, "stopping", True))
    limit_stopping(context, _EXIT_SECONDS)
    for _ in work(context):
        print("The Truebid worker is ready. Stop with Ctrl+C.", flush=True)


def migrate() -> None:
    """Bring the database up to date. Every command that uses it does so too."""
    prepared_context().database.close()
    tell("The database is up to date.")


def token(
    name: Annotated[str, Argument(help="The auctioneer, new or existing. The first one is named default.")],
    revoke_others: Annotated[bool, Option("--revoke-others", help="End the auctioneer's earlier tokens.")] = False,
) -> None:
    """Print a new token for an auctioneer."""
    from truebid.service.accounts.tokens import issue_auctioneer_token

    context = prepared_context()
    with closing(context.database):
        print(issue_auctioneer_token(context, name, revoke_others))


def compile_kernels() -> None:
    """Compile the kernels ahead of their first use."""
    from truebid.mechanism.clearing import compile_kernels

    tell("Compiling the kernels...")
    compile_kernels()
