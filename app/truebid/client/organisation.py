"""An organisation's members and settings, and the history of what its members did."""

from collections.abc import AsyncGenerator
from types import EllipsisType

from truebid import documents
from truebid.client.requesting import SLOW, Ref, Requester, id_of, key_or_new, path_of


class OrganisationRoutes(Requester):
    async def add_member(
        self, name: str, role: str, *, email: str | None = None, key: str | None = None
    ) -> documents.NewMember:
        """Add a colleague as an "owner", a "manager" or a "viewer". Pass its `token` on."""
        body = {"name": name, "role": role, "email": email}
        return await self._read(documents.NewMember, "POST", "/v1/members", body=body, key=key_or_new(key))

    def list_members(self) -> AsyncGenerator[documents.Member, None]:
        return self._pages(documents.Members, "/v1/members", limit=None)

    async def read_own_member(self) -> documents.Member:
        """Return the member whose token this client has."""
        return await self._read(documents.Member, "GET", "/v1/members/me")

    async def read_member(self, member: Ref) -> documents.Member:
        return await self._read(documents.Member, "GET", f"/v1/members/{id_of(member)}")

    async def change_member(
        self,
        member: Ref,
        *,
        name: str | EllipsisType = ...,
        role: str | EllipsisType = ...,
        email: str | EllipsisType | None = ...,
    ) -> documents.Member:
        """Change what is given. An email of None is forgotten."""
        body = {field: value for field, value in (("name", name), ("role", role), ("email", email)) if value is not ...}
        return await self._read(documents.Member, "PATCH", f"/v1/members/{id_of(member)}", body=body)

    async def replace_member_token(self, member: Ref, *, key: str | None = None) -> documents.NewMember:
        """Give a member a new token, and end its earlier tokens and sign-ins."""
        return await self._read(documents.NewMember, "POST", f"/v1/members/{id_of(member)}/token", key=key_or_new(key))

    async def remove_member(self, member: Ref) -> None:
        await self._send("DELETE", f"/v1/members/{id_of(member)}")

    async def read_organisation(self) -> documents.Organisation:
        return await self._read(documents.Organisation, "GET", "/v1/organisation")

    async def set_keeping_period(self, days: int) -> documents.Organisation:
        """Set for how many days after its end an auction cannot be erased."""
        return await self._read(documents.Organisation, "PATCH", "/v1/organisation", body={"keep_days": days})

    async def download_history_csv(self, auction: Ref) -> bytes:
        return (await self._send("GET", path_of(auction, "events.csv"), timeout=SLOW)).content

    async def download_history_workbook(self, auction: Ref) -> bytes:
        return (await self._send("GET", path_of(auction, "events.xlsx"), timeout=SLOW)).content
