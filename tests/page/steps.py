"""What a user does in the report, and sees there."""

ROWS = "#conflicts tbody tr"
PROPOSALS = "#proposals tbody tr"


def labels(page):
    return page.locator("#tree text").all_text_contents()


def column(page, key):
    return page.locator(f"{ROWS} td.{key}").all_text_contents()


def choose_rank(page, rank):
    page.locator("#ranks").get_by_role("button", name=rank).click()


def search(page, query):
    page.fill("#search", query)
    page.keyboard.press("Enter")


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def marks(page):
    """Of the listed proposals."""
    pressed = "row => row.querySelector('[aria-pressed=true]')?.value ?? ''"
    return page.locator(PROPOSALS).evaluate_all(f"rows => rows.map({pressed})")


def choose_proposal(page, text=""):
    page.click("#proposals-tab")
    page.locator(PROPOSALS, has_text=text).first.locator("b").click()


def chosen_row(page):
    return page.locator("#lists tr[aria-current=true]:visible")
