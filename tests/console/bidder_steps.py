"""What a bidder does in the console."""

from tests.console.steps import press, says


def accept(visit, link, **options):
    page = visit(link, **options)
    press(page, "Accept the invitation")
    page.wait_for_url("/bid/*")
    return page


def invited(visit, auction, name, **options):
    return accept(visit, f"/invitation#{auction.tokens[name]}", **options)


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
    press(page, "Submit the bid")
    says(page, "Your bid is placed")


def upload(page, workbook):
    if page.locator("details:not([open]) #sheet-form").count():
        page.get_by_text("Bid from a spreadsheet").click()
    file = {"name": "bid.xlsx", "mimeType": "application/octet-stream", "buffer": workbook}
    page.get_by_label("Your filled-in bid sheet").set_input_files(file)
    press(page, "Upload and review")


def kept(page):
    """What this browser has kept of forms."""
    return page.evaluate("() => Object.keys(localStorage).filter((key) => key.startsWith('truebid-typed'))")
