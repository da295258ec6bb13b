"""A report in headless Chromium."""

import shutil

from playwright.sync_api import sync_playwright

from real_data import needs

CHROMIUM = (
    shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
)
needs_browser = needs(CHROMIUM, "Chromium is not installed (Debian: chromium)")
_RED_PIXELS = """canvas => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height)
    .data.filter((value, at, all) => at % 4 == 0 && value > 180 && all[at + 1] < 60).length"""


def check_report(path, has_explorer):
    """Wide and narrow: no error, no request, no sideways scroll. Returns the page's text."""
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
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            assert page.evaluate(
                "document.images.length && [...document.images].every(i => i.naturalWidth)"
            )
            if has_explorer:
                _check_explorer(page)
            assert faults == [path.as_uri()]
        return page.inner_text("body")


def _check_explorer(page):
    whole, zoom = page.query_selector_all(".explorer canvas")
    before = whole.evaluate("canvas => canvas.toDataURL()")
    page.select_option(".explorer select", index=3)
    page.click("text=Next repeat")
    assert page.inner_text(".explorer output").startswith("Repeat 2 of")
    assert whole.evaluate("canvas => canvas.toDataURL()") != before
    assert whole.evaluate(_RED_PIXELS) and zoom.evaluate(_RED_PIXELS)
