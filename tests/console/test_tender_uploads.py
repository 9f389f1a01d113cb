"""A buyer uploads a tabulation, or a file from each supplier, and answers what is in doubt."""

import json

from playwright.sync_api import expect

from tests.client import Auction
from tests.console.steps import choose, downloaded, press, says, shown_auction
from tests.formats.books import xlsx

TABULATION = (
    "Lot,Budget,Alder Civil,Birch Works,Lead time\nPaving,60000,52000,49500,30\nFencing,20000,17250,19000,14\n"
    "Lighting,15000,14000,12400,21\nContingency,9000,8000,8100,\n"
)
LOTS = [{"name": "Gravel", "supply": 200, "reserve": "40"}, {"name": "Kerb", "supply": 500, "reserve": "25"}]


def test_a_buyer_answers_for_a_column_and_a_row_and_confirms_the_names(site, auctioneer, look):
    page = auctioneer
    page.goto("/new/file")
    choose(page, TABULATION)
    page.get_by_label("Selling or buying").select_option("buy")
    press(page, "Preview")
    says(page, "out of scale")
    look(page, "tabulation-questions", audit=True)
    page.get_by_label("Role of row 5").select_option(label="Left out")
    expect(page.locator(".faults li")).to_have_count(1)
    page.get_by_label("Role of Lead time").select_option(label="Not read")
    says(page, "Alder Civil · Birch Works")
    assert json.loads(downloaded(page, "Download the reading").read_text()) == {
        "columns": {"Lot": "bundle", "Lead time": "ignore"}
    }

    moved = [line.split(",") for line in TABULATION.replace("Paving", "Roofs,9000,7000,7500,9\nPaving").splitlines()]
    choose(page, "".join(",".join([*cells[:2], cells[4], *cells[2:4]]) + "\n" for cells in moved))
    says(page, "Roofs · Paving · Fencing · Lighting")
    expect(page.get_by_label("Role of row 6")).to_have_value("out")
    press(page, "Review the draft")
    expect(page.get_by_label("These are the suppliers and the lots")).to_be_focused()
    look(page, "tabulation-names")
    page.get_by_label("These are the suppliers and the lots").check()
    press(page, "Review the draft")
    assert [each["name"] for each in shown_auction(site, page).everything("/bidders")] == ["Alder Civil", "Birch Works"]


def test_a_file_from_each_supplier_is_imported_with_a_role_chosen_by_heading(site, auctioneer, look):
    page, auction = auctioneer, Auction(site, direction="buy", goods=LOTS)
    page.goto(f"/auctions/{auction.id}/import")
    texts = {"Alder.csv": "Item,Rate\nGravel,31.50\nKerb,21\n", "Birch.csv": "Hinta,Viite,Item\n33,907,Gravel\n"}
    files = [{"name": name, "mimeType": "text/csv", "buffer": text.encode()} for name, text in texts.items()]
    page.get_by_label("File", exact=True).set_input_files(files)
    press(page, "Preview")
    says(page, 'The columns of the bids in file "Birch.csv"')
    page.get_by_label("Role of Hinta").select_option("rate")
    says(page, "no column limits the offers")
    look(page, "several-files")
    page.get_by_label("Role of Viite").select_option("ignore")
    says(page, "Alder · Birch")
    page.get_by_label("These are the suppliers and the lots").check()
    press(page, "Import the bids")
    says(page, "Imported 2 bids")
    assert auction.record()["result"]["welfare"] == "16800.00"


def test_the_first_tab_is_chosen_every_row_is_shown_and_struck_bids_are_removed(site, auctioneer, look):
    page, auction = auctioneer, Auction(site)
    rows = [[f"Firm {number}", "A", 100 + 7 * number] for number in range(30)]
    auction.add(*((name, price, [good]) for name, good, price in rows[:3]), ("Gone", 999, ["A"]), expect=201)
    header, rows[1][2] = ["Bidder", "Bundle", "Price"], 50
    book = xlsx({"Round 2": [header, *rows], "Round 1": [header, rows[0]]})
    page.goto(f"/auctions/{auction.id}/import")
    page.get_by_label("File", exact=True).set_input_files({"name": "b.xlsx", "mimeType": "", "buffer": book})
    page.get_by_label("Replace imported bids").check()
    press(page, "Preview")
    page.get_by_label("Sheet", exact=True).select_option("Round 2")
    says(page, "Not in the file, and left as they are (1)")
    expect(page.get_by_role("region", name="First rows of the bids")).to_contain_text("Firm 29")
    page.get_by_label("Remove them").check()
    says(page, "Not in the file, and removed (1)")
    look(page, "import-changes")
    press(page, "Import the bids")
    says(page, "Imported 28 bids")
    assert auction.values()[:3] == [("Firm 0", "100.00"), ("Firm 2", "114.00"), ("Firm 1", "50.00")]
