"""The entry point, which turns refusals into one message and exit code 2."""

import gc
import os
import sys
from typing import Annotated

import typer

from truebid.cli import admin, bid, clear, demo, keyholder, keys, members, pack, serve, template, verify
from truebid.cli.terminal import as_flag, tell
from truebid.refusals import Refusal, worded

cli = typer.Typer(
    help="Truthful combinatorial auctions, with a certificate for every result.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
cli.command()(demo.demo)
cli.command()(serve.serve)
cli.command()(bid.bid)
cli.command()(clear.clear)
cli.command()(verify.verify)
cli.add_typer(keyholder.commands, name="keyholder")
cli.command()(template.template)
cli.command()(pack.pack)
cli.command()(admin.token)
cli.add_typer(members.cli, name="member")
cli.command()(keys.rotate_key)
cli.command()(keys.withdraw_key)
cli.command()(admin.worker)
cli.command()(admin.migrate)
cli.command("compile")(admin.compile_kernels)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"truebid {version('truebid')}")
        raise typer.Exit


@cli.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    pass


def main() -> None:
    gc.set_threshold(200_000)  # starting, and reading a large file, make many objects and hardly any cycles
    try:
        cli(prog_name="truebid")
    except Refusal as refusal:
        for fault in refusal.each():
            tell(f"error: {worded(str(fault), fault.remedy, as_flag)}")
        sys.exit(2)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        tell(f"error: {f'{error.filename}: ' if error.filename else ''}{error.strerror or error}")
        sys.exit(2)
