"""A report in headless Chromium."""

import shutil
from typing import NamedTuple

from playwright.sync_api import sync_playwright

from real_data import needs

CHROMIUM = (
    shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
)
needs_browser = needs(CHROMIUM, "Chromium is not installed (Debian: chromium)")
_RED_PIXELS = """canvas => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height)
    .data.filter((value, at, all) => at % 4 == 0 && value > 180 && all[at + 1] < 60).length"""
_BROKEN_LINKS = """[...document.querySelectorAll('a[href^="#"]')].map(link => link.hash.slice(1))
    .filter(name => !document.getElementById(decodeURIComponent(name)))"""
_TOO_WIDE = """[...document.querySelectorAll('.matrix, .matrix td')]
    .filter(part => part.scrollWidth > part.clientWidth + 1).length"""


class Read(NamedTuple):
    at_first: str
    """The text that shows before anything is opened."""
    unfolded: str
    headings: list[str]
    """Of sections, figures and the columns of tables other than matrices."""


def check_report(path, has_explorer):
    """Wide and narrow: no error, no request, no sideways scroll, and the contents in view."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        for width in (1400, 375):
            page, faults = (
                browser.new_page(viewport={"width": width, "height": 900}, offline=True),
                [],
            )
            page.on("console", lambda message, faults=faults: faults.append(message.text))
            page.on("pageerror", lambda error, faults=faults: faults.append(error))
            page.on("request", lambda request, faults=faults: faults.append(request.url))
            page.goto(path.as_uri())
            at_first = page.inner_text("body")
            assert page.evaluate(_BROKEN_LINKS) == []
            if page.query_selector(".scored"):
                _check_the_way_to_evidence(page)
            page.evaluate("document.querySelectorAll('details').forEach(part => part.open = true)")
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            assert page.evaluate(_TOO_WIDE) == 0
            page.evaluate("scrollTo(0, document.body.scrollHeight / 2)")
            assert page.locator("nav").bounding_box()["y"] == 0
            assert page.evaluate(
                "document.images.length && [...document.images].every(i => i.naturalWidth)"
            )
            if has_explorer:
                _check_explorer(page)
            assert faults == [path.as_uri()]
        headings = page.locator("h2, h3, figcaption b, .scroll th").all_inner_texts()
        return Read(at_first, page.inner_text("body"), headings)


def pasted_table(path, anchor):
    """Press a table's button, paste into an editor, and return the caption and then the rows."""
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page(offline=True)
        page.goto(path.as_uri())
        page.click(f'[id="{anchor}"] button.copy')
        page.set_content("<div contenteditable>&nbsp;</div>")
        page.click("div")
        page.keyboard.press("ControlOrMeta+V")
        rows = [row.locator("th, td").all_inner_texts() for row in page.locator("tr").all()]
        return [page.inner_text("body").strip().splitlines()[0], *rows]


def _check_the_way_to_evidence(page):
    claim = page.locator(".scored", has_text="over age clusters")
    evidence = page.locator('[id="dynamics:ageing"]')
    assert not evidence.is_visible()
    claim.locator("summary").click()
    claim.locator("a").click()
    assert evidence.is_visible()


def _check_explorer(page):
    whole, zoom = page.query_selector_all(".explorer canvas")
    page.wait_for_selector(".explorer output:has-text('Repeat 1 of')")
    before = whole.evaluate("canvas => canvas.toDataURL()")
    page.select_option(".explorer select", index=3)
    page.click("text=Next repeat")
    assert page.inner_text(".explorer output").startswith("Repeat 2 of")
    assert whole.evaluate("canvas => canvas.toDataURL()") != before
    assert whole.evaluate(_RED_PIXELS) and zoom.evaluate(_RED_PIXELS)
