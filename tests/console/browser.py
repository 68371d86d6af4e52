"""Headless Chromium, and the few steps that every flow of the console takes."""

import shutil
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]
_WATCH = """
window.alert = (text) => reportFault(`an alert: ${text}`);
addEventListener("securitypolicyviolation", (event) =>
  reportFault(`${event.violatedDirective} blocked ${event.blockedURI}`));
"""
_COLOURS = """shapes => shapes.map((shape) =>
  [shape.dataset.id, (shape.querySelector("circle") ?? shape).getAttribute("fill")])"""
_PATIENCE = 90_000  # milliseconds; only a failing test waits so long

expect.set_options(timeout=_PATIENCE)


def find_chromium():
    """The headless shell comes first, since it opens a tab in half the time."""
    found = map(shutil.which, ["chromium-headless-shell", "chromium", "chromium-browser"])
    return next(filter(None, found), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=_FLAGS)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def open_console(browser, url, **options):
    """A tab in which no script may throw, raise an alert, break the policy or ask another host."""
    faults = []

    def watch_request(request):
        if not request.url.startswith((f"{url}/", f"blob:{url}/", "data:")):
            faults.append(f"a request to {request.url}")

    with browser.new_context(**options) as context:
        context.expose_function("reportFault", lambda fault: faults.append(fault))
        context.add_init_script(_WATCH)
        page = context.new_page()
        page.set_default_timeout(_PATIENCE)
        page.on("request", watch_request)
        page.on("pageerror", lambda error: faults.append(error))
        yield Console(page, url)
    assert faults == []


class Console:
    """One tab. Whatever it looks for, it looks for among the things that are visible."""

    def __init__(self, page, url):
        self.page, self.url = page, url

    def open(self, name):
        self.page.goto(f"{self.url}/#{name}")

    def find(self, selector):
        return self.page.locator(selector).filter(visible=True)

    def field(self, label):
        return self.page.get_by_label(label, exact=True).filter(visible=True)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True).last

    def run(self, name):
        """Press a button, and wait for the work that it starts."""
        self.button(name).click()
        self.settle()

    def follow(self, name):
        """Follow a link, and wait for the page that it leads to."""
        link = self.page.locator("main").get_by_role("link", name=name).filter(visible=True).first
        target = link.get_attribute("href")
        link.click()
        expect(self.find(f".tabs.lined [aria-current]:not([href='{target}'])")).to_have_count(0)
        self.settle()

    def settle(self):
        self.page.locator(".waiting").first.wait_for(state="detached")

    def submit(self, action, texts):
        """Fill in the fields that `texts` has by their labels, and run."""
        for label, text in texts.items():
            self.field(label).fill(text)
        self.run(action)

    def unfold(self, summary):
        """Open a folded section, and return it."""
        self.find(f"summary:text-is('{summary}')").click()
        return self.find(f"details:has(> summary:text-is('{summary}'))")

    def download(self, button):
        with self.page.expect_download() as download:
            self.button(button).click()
        return Path(download.value.path()).read_bytes()

    def colours(self, picture):
        """The colour of each vertex in a picture, by its id as JSON."""
        shapes = self.page.get_by_role("img", name=picture).locator("[data-id]")
        return dict(shapes.evaluate_all(_COLOURS))

    def fact(self, name):
        """The value beside a name in the result."""
        value = self.find(f"dl > div:has(> dt:text-is('{name}')) > dd")
        code = value.locator("> .code code")
        return (code if code.count() else value).text_content()

    def rows(self, table):
        region = self.page.get_by_role("region", name=table, exact=True)
        return region.locator("tbody tr").evaluate_all(
            "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
        )

    def choose_file(self, name, content, button="Choose a file"):
        with self.page.expect_file_chooser() as chooser:
            self.button(button).click()
        chooser.value.set_files({"name": name, "mimeType": "", "buffer": content})

    def drop_file(self, label, name, text):
        files = self.page.evaluate_handle(
            """([name, text]) => {
              const transfer = new DataTransfer();
              transfer.items.add(new File([text], name));
              return transfer;
            }""",
            [name, text],
        )
        self.field(label).dispatch_event("drop", {"dataTransfer": files})
