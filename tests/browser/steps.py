"""What a visitor does, each step once the page has finished drawing."""

from contextlib import suppress

from playwright.sync_api import TimeoutError as PlaywrightTimeoutError
from playwright.sync_api import expect

HOSTILE = "<img src=x onerror=alert(1)> **b** [a](https://example.org) :red[c] $x$"


def settle(within):
    app = getattr(within, "page", within).get_by_test_id("stApp")
    expect(app).to_have_attribute("data-test-script-state", "notRunning")


def card(page, key):
    return page.locator(f".st-key-card-{key}")


def button(within, label):
    return within.get_by_role("button", name=label, exact=True).filter(visible=True)


def go_to(page, title):
    settle(page)
    page.get_by_test_id("stSidebarNav").get_by_role("link", name=title).click()
    expect(page.get_by_role("heading", name=title, exact=True, level=1)).to_be_visible()
    settle(page)


def upload(page, key, name, text):
    expect(card(page, key)).to_be_visible()
    settle(page)
    file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    card(page, key).locator("input[type=file]").set_input_files(file)


def choose(page, within, label, option):
    box = within.get_by_role("combobox", name=label).first
    expect(box).to_be_visible()
    # The list closes when the page shifts beneath it, as it does while a section unfolds.
    for _ in range(10):
        settle(page)
        box.click()
        with suppress(PlaywrightTimeoutError):
            page.get_by_role("option", name=option, exact=True).click(timeout=4000)
            return
        page.keyboard.press("Escape")
    raise AssertionError(f"{label} never offered {option}")


def type_in(within, label, text):
    field = within.get_by_label(label, exact=True)
    expect(field).to_be_visible()
    settle(within)
    field.fill(text)
    field.press("Enter")
