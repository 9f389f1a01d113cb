"""`truebid keyholder`: make keys for a sealed auction, follow it, and release the key after the close."""

import json
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from truebid.cli.terminal import show, table, tell
from truebid.refusals import Invalid

if TYPE_CHECKING:
    from truebid import documents
    from truebid.client import Client, KeyFile

commands = typer.Typer(
    help="Hold the keys to a sealed auction: make them, and release them after the close.",
    no_args_is_help=True,
    rich_markup_mode=None,
)

_LINK = re.compile("(https?://.+?)/(?:keyholder[?]auction=|(?:v1/)?auctions/|bid/)([0-9a-f]{24})/?")

File = Annotated[Path, Argument(help="Your file of keys.", metavar="FILE", show_default=False)]
Link = Annotated[
    str | None,
    Argument(help="The link from the auctioneer. It is needed only the first time.", metavar="[LINK]"),
]


@commands.command()
def new(
    file: File,
    name: Annotated[str, Option(help="Your name, as bidders will see it.", show_default=False)],
    email: Annotated[str | None, Option(help="Where to tell you that it is your turn.")] = None,
) -> None:
    """Make keys for one auction in a new file, and print the public line for the auctioneer."""
    from truebid.client import KeyFile

    keys = KeyFile.create(file, name, email)
    tell(f"Your keys are in {file}. Keep it secret, and keep a copy: without it you cannot release.")
    tell(f"Your fingerprint is {keys.fingerprint}. Tell it to the bidders yourself.")
    tell("Send the auctioneer this line, which is no secret:")
    print(json.dumps(keys.public()))


@commands.command("show")
def show_auction(file: File, link: Link = None) -> None:
    """Show your keys' auction, who has released, and after the close the list of envelopes."""
    from truebid.client import KeyFile

    keys = KeyFile.load(file)
    if not (link or keys.url):
        tell(f"Your fingerprint is {keys.fingerprint}. Give the auctioneer's link to see the auction. Your line is:")
        print(json.dumps(keys.public()))
        return
    client, auction_id = _connect(keys, link)
    with client:
        state = _follow(keys, client, auction_id)
        if state.auction.status not in ("draft", "open", "cancelled"):
            listed = client.read_envelopes(auction_id)
            show("", table(("Holder", "Digest"), [(each.holder, each.digest) for each in listed.items]))
            _show_list(keys, state.auction, listed)


@commands.command()
def release(
    file: File,
    link: Link = None,
    yes: Annotated[bool, Option("--yes", help="Do not ask. Ahead of the deadline it still asks.")] = False,
    early: Annotated[bool, Option("--early", help="Release even ahead of the deadline.")] = False,
    to_relay: Annotated[
        bool, Option("--print", help="Print the release for the auctioneer, and send nothing.")
    ] = False,
) -> None:
    """Sign the list of envelopes and give up your key, so that the bids can be opened."""
    from truebid.client import KeyFile

    keys = KeyFile.load(file)
    client, auction_id = _connect(keys, link)
    with client:
        state, listed = _follow(keys, client, auction_id), client.read_envelopes(auction_id)
        if state.auction.status == "cancelled":
            raise Invalid("This auction was cancelled. Do not release: delete the file, and its bids stay sealed.")
        _show_list(keys, state.auction, listed)
        if keys.is_early() and not (early or keys.signed):
            _confirm(f"By your clock the deadline, {keys.deadline():%Y-%m-%d %H:%M} UTC, has not come. Release early?")
        elif not yes:
            _confirm("Sign this list and give up your key? It cannot be undone.")
        made = keys.release(state.auction, listed, early=True)
        if to_relay:
            print(json.dumps(made))
        elif needed := client.add_release(auction_id, **made).needed:
            show(f"Released. {needed} more must release before the envelopes are opened.")
        else:
            show("Released. Enough keyholders have released for the envelopes to be opened.")


def _connect(keys: "KeyFile", link: str | None) -> tuple["Client", str]:
    from truebid.client import Client

    url, auction_id = keys.url, keys.auction_id
    if link is not None:
        url, auction_id = found.groups() if (found := _LINK.fullmatch(link.strip())) else (None, None)
    if not url or not auction_id:
        raise Invalid("Give the auctioneer's link, such as https://example.org/keyholder?auction=ID.", "LINK")
    return Client(url, keys.token(auction_id), retries=2), auction_id


def _follow(keys: "KeyFile", client: "Client", auction_id: str) -> "documents.Keyholders":
    from truebid.domain.sealing.keys import fingerprint
    from truebid.domain.values import quoted

    state = client.read_keyholders(auction_id)
    if (auction := state.auction).id != auction_id:
        raise Invalid("The server has answered with another auction than the link names.", "LINK")
    keys.follow(auction, client.url)
    deadline = f"Its deadline is {keys.deadline():%Y-%m-%d %H:%M} UTC." if keys.closes_at else "It has no deadline."
    show(f"The auction {quoted(auction.title)} ({auction.id}) is {quoted(auction.status)[1:-1]}. {deadline}")
    rows = [
        (quoted(each.name), fingerprint(each.key, each.signing_key), "yes" if each.released_at else "no")
        for each in state.items
    ]
    show(table(("Keyholder", "Fingerprint", "Released"), rows), f"Releases still needed: {state.needed}.")
    if auction.sealing and auction.status in ("draft", "open"):
        show(f"The quorum is {auction.sealing.quorum} of {len(rows)}. Tell the bidders that, with your fingerprint.")
    return state


def _show_list(keys: "KeyFile", auction: "documents.Auction", listed: "documents.EnvelopeList") -> None:
    from truebid.domain.sealing.digests import short_form
    from truebid.domain.values import counted

    digest = keys.digest_of(auction, listed)
    show("", f"The list has {counted(len(listed.items), 'envelope')}. Its fingerprint is {short_form(digest)}.")
    show("Ask the other keyholders whether they see the same, before any of you releases.")


def _confirm(question: str) -> None:
    if not typer.confirm(question, err=True):
        tell("Nothing was released.")
        raise typer.Exit(1)
