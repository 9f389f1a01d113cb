"""The award sheet, and each winner's own part of it."""

from truebid.client.requesting import SLOW, Ref, Requester, id_of, path_of


class AwardSheetRoutes(Requester):
    async def download_award_sheet(self, auction: Ref) -> bytes:
        """Return a workbook of the award by lot and by bidder, with what is left."""
        return (await self._send("GET", path_of(auction, "award.xlsx"), timeout=SLOW)).content

    async def download_own_award_sheet(self, auction: Ref) -> bytes:
        """Return a workbook of what this bidder won. Raises `NotFound` if it won nothing."""
        return (await self._send("GET", path_of(auction, "outcomes", "me", "award.xlsx"), timeout=SLOW)).content

    async def download_winners_sheet(self, auction: Ref, bidder: Ref) -> bytes:
        """Return the workbook that this winner gets, for the auctioneer to pass on."""
        path = path_of(auction, "bidders", id_of(bidder), "award.xlsx")
        return (await self._send("GET", path, timeout=SLOW)).content
