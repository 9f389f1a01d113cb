"""`truebid bid`, which places, shows and withdraws a bid, and downloads the bid sheet."""

import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option, confirm

from truebid.cli.terminal import read_input, show, table, tell, whole_file
from truebid.refusals import Invalid

if TYPE_CHECKING:
    from truebid.client import Client
    from truebid.domain.catalog import Catalog
    from truebid.domain.strict_json import Document

_PAGE = re.compile(r"(https?://.+?)/(?:bid|v1/auctions)/([0-9a-f]{24})(?:[/?#].*)?")

Text = str | None


def bid(
    auction: Annotated[str, Argument(help="The address of your page of the auction, or its id with --url.")],
    file: Annotated[
        Path | None, Argument(help="A filled-in bid sheet, or a bid as JSON; - for standard input.")
    ] = None,
    url: Annotated[Text, Option(envvar="TRUEBID_URL", help="The server's address.")] = None,
    token: Annotated[Text, Option(envvar="TRUEBID_TOKEN", help="Your token, or your private link.")] = None,
    bundle: Annotated[Text, Option(help='What you bid for, as in "North; 2 x Crane".')] = None,
    value: Annotated[Text, Option(help="Your price for the bundle, or for the demand.")] = None,
    up_to: Annotated[Text, Option(help="How many times the bundle can be won, under the rule optimal.")] = None,
    at_least: Annotated[Text, Option(help="The fewest times, if it is won at all.")] = None,
    source: Annotated[Text, Option(help="On a network: where your path starts.")] = None,
    target: Annotated[Text, Option(help="On a network: where it ends.")] = None,
    demand: Annotated[Text, Option(help="On a network: the capacity that you want. 1 if left out.")] = None,
    check: Annotated[bool, Option("--check", help="Check and show the bid, and place nothing.")] = False,
    yes: Annotated[bool, Option("--yes", "-y", help="Place it without asking, even in a terminal.")] = False,
    download: Annotated[Path | None, Option(help="Write the bid sheet to this new file.")] = None,
    standing: Annotated[bool, Option("--show", help="Show your standing bid.")] = False,
    withdraw: Annotated[bool, Option("--withdraw", help="Withdraw your standing bid.")] = False,
    accept: Annotated[bool, Option("--accept", help="Use up an invitation, and print a token of your own.")] = False,
    keyholder: Annotated[list[str] | None, Option(help="A keyholder's fingerprint to insist on. Repeat it.")] = None,
    quorum: Annotated[int | None, Option(help="The quorum of keyholders to insist on.")] = None,
    seed_file: Annotated[Path | None, Option(help="Keeps the secret that reads your sealed bid back.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print the bid as JSON.")] = False,
) -> None:
    """Place a bid from a bid sheet, from JSON or from options; or download the sheet."""
    from truebid.client import Client
    from truebid.client.bid_sheets import catalog_of_auction

    options = {"bundle": bundle, "value": value, "up_to": up_to, "at_least": at_least}
    options |= {"source": source, "target": target, "demand": demand}
    given = {name: text for name, text in options.items() if text is not None}
    if sum(map(bool, (file, given, download, standing, withdraw, accept))) != 1:
        raise Invalid("Give just one of: a file, a bid in options, --download, --show, --withdraw or --accept.")
    if check and not (file or given):
        raise Invalid("Only a bid can be checked. Give a file, or a bid in options.", "--check")
    if page := _PAGE.fullmatch(auction):
        url, auction = page.groups()
    if not url:
        raise Invalid("Give the address of your page of the auction, or else the server's with --url.")
    if not token:
        raise Invalid('Give your token in TRUEBID_TOKEN or with --token. Your page has it under "Use another device".')
    seed_file = seed_file or Path(f"bid-{auction}.seed")

    with Client(url, token.rpartition("#")[2], retries=2) as client:
        if accept:
            print(client.swap_token(auction).token)
            tell("Keep this token. The invitation no longer works, and the auctioneer has never seen this one.")
        elif download:
            _download(client, auction, download)
        elif withdraw:
            client.withdraw_bid(auction)
            tell("Your bid is withdrawn.")
        else:
            catalog = catalog_of_auction(client.read_auction(auction))
            if standing:
                seed = seed_file.read_text().strip() if catalog.terms.sealing and seed_file.exists() else None
                _print(client.read_bid(auction, seed=seed or None).to_dict(), catalog, as_json)
                return
            document = _from_file(file, auction, catalog) if file else _from_options(given, catalog)
            if check or not as_json:
                _print(document, catalog, as_json)
            for warning in catalog.warnings_of(catalog.check(document)):
                tell(f"warning: {warning}")
            asks_first = not (check or yes) and sys.stdin.isatty()
            if check or asks_first:
                _tell_rules(catalog, client.read_own_bidder(auction).tags)
            if check:
                tell("The bid is valid. Nothing was placed.")
            elif not asks_first or confirm("Place this bid?", err=True):
                _place(client, auction, document, catalog, keyholder or None, quorum, seed_file, as_json)
            else:
                tell("Nothing was placed.")
                raise Exit(1)


def _tell_rules(catalog: "Catalog", tags: Sequence[str]) -> None:
    from truebid.domain.award_words import rules_in_words

    terms = catalog.terms
    rules = [rule.text for rule in rules_in_words(terms)] + [f"Your tags: {', '.join(tags)}."] * bool(tags)
    for sentence in (terms.promise.who_wins, *rules, terms.promise.for_bidder):
        tell(sentence)


def _download(client: "Client", auction: str, path: Path) -> None:
    if path.exists():
        raise Invalid("This file exists, and may hold your figures. Give another name.", str(path))
    workbook = client.download_bid_sheet(auction)
    with whole_file(path) as out:
        out.write(workbook)
    tell(f"Wrote {path}. Fill in its yellow cells, and then give it to truebid bid.")


def _from_file(path: Path, auction: str, catalog: "Catalog") -> "Document":
    from truebid.domain.strict_json import parse
    from truebid.formats.bid_sheet import read_bid_sheet
    from truebid.formats.text import decode

    data = read_input(path)
    if data.startswith((b"PK", b"\xd0\xcf")) or path.suffix.lower() in (".xlsx", ".xls", ".ods", ".csv"):
        return read_bid_sheet(data, auction, catalog).bid
    return catalog.document(catalog.check(parse(decode(data, None)[0].encode())))


def _from_options(given: dict[str, str], catalog: "Catalog") -> "Document":
    """Return the bid that the options give. They are read like the fields of the console's form."""
    from truebid.formats.bid_entry import read_fields
    from truebid.formats.bid_entry.goods_lists import GoodsLists

    terms = catalog.terms
    allowed = ["source", "target", "demand"] if terms.network else ["bundle"]
    allowed += ["value", "up_to", "at_least"] if terms.traits.takes_award_rules else ["value"]
    for name in given.keys() - set(allowed):
        raise Invalid(f"A bid in this auction has only {', '.join(map(_flag, allowed))}.", _flag(name))
    for name in (each for each in allowed if each in ("source", "target", "bundle", "value") and each not in given):
        raise Invalid("This option is required.", _flag(name))
    if terms.network:
        fields = {"demand": "1"} | given
    elif terms.traits.takes_offers:
        fields = {f"offer-0-{'goods' if name == 'bundle' else name}": text for name, text in given.items()}
    else:
        numbers = {good.name: number for number, good in enumerate(terms.goods or ()) if not good.choice}
        wanted = GoodsLists(numbers).read(given["bundle"], "--bundle")
        fields = {f"good-{numbers[name]}": str(units) for name, units in wanted.items()} | {"value": given["value"]}
    document, faults = read_fields(fields, catalog)
    if document is None:
        first, *others = (fault.at(_flag_at(field)) for field, fault in faults.items())
        raise first.along_with(others)
    return document


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _flag_at(field: str) -> str:
    name = field.removeprefix("offer-0-")
    return "--bundle" if name.startswith("good") else _flag(name)


def _place(
    client: "Client",
    auction: str,
    document: "Document",
    catalog: "Catalog",
    keyholders: list[str] | None,
    quorum: int | None,
    seed_file: Path,
    as_json: bool,
) -> None:
    if catalog.terms.sealing:  # opened first, so that no bid is placed whose seed could not be kept
        os.close(os.open(seed_file, os.O_WRONLY | os.O_CREAT, 0o600))
    placed = client.place_bid(auction, document, keyholders=keyholders, quorum=quorum).to_dict()
    if seed := placed.pop("seed", None):
        seed_file.write_text(f"{seed}\n")
        tell(f"The bid was sealed on this machine. Only {seed_file} can read it back, so keep that file private.")
    if as_json:
        _print(placed, catalog, as_json)
    else:
        show(f"Placed at {placed['placed_at']}.", *_proofs(placed))


def _proofs(placed: "Document") -> list[str]:
    return [f"{name.capitalize()}: {placed[name]}" for name in ("receipt", "digest") if name in placed]


def _print(document: "Document", catalog: "Catalog", as_json: bool) -> None:
    from truebid.domain.award_words import conditions_in_words, volume_in_words
    from truebid.domain.money import for_people
    from truebid.domain.strict_json import compact

    document = {name: field for name, field in document.items() if name != "seed"}
    if as_json:
        print(compact(document))
        return
    if offers := document.get("offers") or ([document] if "value" in document else []):
        rows = []
        for number, offer in enumerate(offers, 1):
            notes = filter(None, (volume_in_words(offer), offer.get("group") and f"either-or group {offer['group']}"))
            price = for_people(offer["value"], catalog.terms.currency)
            rows.append((str(number), catalog.in_words(offer), price, ", ".join(notes)))
        show(table((">Offer", "For", ">Price", ""), rows), *conditions_in_words(catalog.terms, document))
    show(*filter(None, [document.get("note")]), *_proofs(document))
