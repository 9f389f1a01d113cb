"""What a bidder does in the console."""

from contextlib import closing

from tests.console.steps import loaded, press, says
from tests.console.test_guards import Visitor


def accept(visit, link, **options):
    page = visit(link, **options)
    press(page, "Accept the invitation")
    page.wait_for_url("/bid/*")
    return page


def invited(visit, auction, name, **options):
    """The bidder's page. The invitation is accepted over plain HTTP, which is quicker than `accept`."""
    with closing(Visitor(auction.server, auction.tokens[name])) as visitor:
        cookies = [
            {"name": each.name, "value": each.value, "domain": each.domain, "path": each.path, "httpOnly": True}
            for each in visitor.cookies.jar
        ]
    return visit(visitor.entered.headers["location"], storage_state={"cookies": cookies}, **options)


def ready(page):
    """Waits for the bid form's script. Until that has run, nothing is kept or pasted."""
    page.wait_for_selector("#bid-form[data-ready]")
    return page


def cell(page, label):
    return page.get_by_label(label, exact=True)


def enter(page, row, **cells):
    """Fills in a row of a table, as in `enter(page, "North", your_price="5")`."""
    for heading, text in cells.items():
        page.get_by_role("textbox", name=f"{row}: {heading.replace('_', ' ')}").first.fill(text)


def paste(field, text):
    field.evaluate(
        """(field, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            field.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
        }""",
        text,
    )


def submit(page, offer=None):
    if offer:
        page.get_by_label("Your offer").fill(offer)
    press(page, "Review the bid")
    says(page, "It is not placed yet")
    loaded(page)  # keep.js must see the submission, to forget what was typed
    press(page, "Submit the bid")
    says(page, "Your bid is placed")


def upload(page, workbook):
    if page.locator("details:not([open]) #sheet-form").count():
        page.get_by_text("Bid from a spreadsheet").click()
    file = {"name": "bid.xlsx", "mimeType": "application/octet-stream", "buffer": workbook}
    page.get_by_label("Your filled-in bid sheet").set_input_files(file)
    press(page, "Upload and review")


def kept(page):
    """What this browser has kept of forms, once the page's scripts have run."""
    loaded(page)
    return page.evaluate("() => Object.keys(localStorage).filter((key) => key.startsWith('truebid-typed'))")
