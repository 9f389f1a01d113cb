"""`truebid member`: an organisation's members, for an operator with access to the database."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option, Typer

from truebid.cli.admin import prepared_context
from truebid.cli.terminal import tell
from truebid.domain.access import MemberRole

if TYPE_CHECKING:
    from truebid.service.accounts.authentication import Auctioneer
    from truebid.service.context import Context

cli = Typer(help="Add, list, change and remove an organisation's members.", no_args_is_help=True, rich_markup_mode=None)

Organisation = Annotated[str, Option("--auctioneer", help="The organisation, as truebid token named it.")]
MemberId = Annotated[str, Argument(metavar="ID", help="As truebid member list shows it.")]
Email = Annotated[str | None, Option(help="The address with which it signs in through the identity provider.")]


@contextmanager
def _as_operator(organisation: str) -> Iterator[tuple["Context", "Auctioneer"]]:
    from truebid.service.accounts.members import operator

    context = prepared_context()
    with closing(context.database):
        yield context, operator(context, organisation)


@cli.command()
def add(
    name: str,
    role: Annotated[MemberRole, Option(help="An owner does everything, a manager runs auctions, and a viewer reads.")],
    email: Email = None,
    organisation: Organisation = "default",
) -> None:
    """Add a member, and print its token."""
    from truebid.domain.terms import validated
    from truebid.service.accounts import members

    colleague = validated(members.Colleague, {"name": name, "role": role, "email": email})
    with _as_operator(organisation) as (context, caller):
        print(members.add(context, caller, colleague).token)


@cli.command("list")
def list_members(organisation: Organisation = "default") -> None:
    """Print each member's id, role, name and address, separated by tabs."""
    from truebid.service.accounts import members

    with _as_operator(organisation) as (context, caller):
        for member in members.listed(context, caller):
            print(member.id, member.role, member.name, member.email or "", sep="\t")


@cli.command()
def change(
    member_id: MemberId,
    name: Annotated[str | None, Option()] = None,
    role: Annotated[MemberRole | None, Option()] = None,
    email: Email = None,
    organisation: Organisation = "default",
) -> None:
    """Change a member's name, role or address. An empty address forgets it."""
    from truebid.domain.terms import validated
    from truebid.service.accounts import members

    given = {field: value for field, value in (("name", name), ("role", role)) if value is not None}
    changes = validated(members.MemberChanges, given | ({} if email is None else {"email": email or None}))
    with _as_operator(organisation) as (context, caller):
        members.change(context, caller, member_id, changes)
    tell("The member is changed.")


@cli.command()
def token(member_id: MemberId, organisation: Organisation = "default") -> None:
    """Print a new token for a member, and end its earlier tokens and sign-ins."""
    from truebid.service.accounts import members

    with _as_operator(organisation) as (context, caller):
        print(members.replace_token(context, caller, member_id).token)


@cli.command()
def remove(member_id: MemberId, organisation: Organisation = "default") -> None:
    """Remove a member, and end its tokens and sign-ins."""
    from truebid.service.accounts import members

    with _as_operator(organisation) as (context, caller):
        members.remove(context, caller, member_id)
    tell("The member is removed.")
