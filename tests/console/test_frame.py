"""What holds on every page: the keyboard, a narrow screen, the API key and the offline docs."""

from playwright.sync_api import expect

from canon_core import engine
from canon_core.formats import FORMATS
from canon_core.levels import levels_of
from canon_core.schemes import SCHEME_2
from tests.api.server import running_server


def tab_to(console, target):
    for _ in range(40):
        console.page.keyboard.press("Tab")
        if target.evaluate("element => element === document.activeElement"):
            return
    raise AssertionError(f"Tab does not reach {target}")


def test_the_keyboard_alone_is_enough(console):
    keyboard = console.page.keyboard
    console.open("canonize")
    tab_to(console, console.page.get_by_role("link", name="Compare"))
    keyboard.press("Enter")
    for side, text in ("A", "CCO"), ("B", "OCC"):
        tab_to(console, console.field(f"Structure {side}"))
        keyboard.type(text)
    keyboard.press("Control+Enter")
    expect(console.find(".verdict")).to_contain_text("The same")

    tab_to(console, console.button("Zoom in"))
    keyboard.press("Enter")
    expect(console.find(".paper.zoomed")).to_be_focused()

    tab_to(console, console.button("API key"))
    keyboard.press("Enter")
    expect(console.field("Key")).to_be_focused()
    keyboard.press("Escape")
    expect(console.button("API key")).to_be_focused()


def test_a_narrow_screen_shows_the_result_and_never_scrolls_sideways(new_console, server):
    console = new_console(server.url, viewport={"width": 320, "height": 600})
    server.client.put("/v1/collections/" + "long" * 30, json={}).raise_for_status()
    steps = {
        "canonize": ["Ibuprofen"],
        "compare": ["Renamed trees"],
        "registry/" + "long" * 30 + "/upload": ["Use a sample", "Upload"],
    }
    if engine.NAME == "kernel":
        steps["search"] = ["Frucht graph"]
    for page, buttons in steps.items():
        console.open(page)
        for button in buttons:
            console.run(button)
        expect(console.find(".result .card")).not_to_have_count(0)
        expect(console.find(".result")).to_be_in_viewport()
        assert console.page.evaluate("document.documentElement.scrollWidth") == 320


def test_every_format_and_level_is_offered(console):
    console.open("canonize")
    console.unfold("Format")
    for label, wanted in ("Read as", {"", *FORMATS}), ("Level", set(levels_of(SCHEME_2))):
        assert set(console.field(label).evaluate("list => [...list].map(o => o.value)")) == wanted


def test_an_api_key_is_asked_for_used_and_never_shown(new_console, registry, database_url):
    _, secret = registry.keys.create("reader", "read")
    with running_server(database_url, compute_workers=1) as server:
        console = new_console(server.url)
        alert = console.page.get_by_role("alert")
        console.open("canonize")
        console.run("Tree")
        expect(alert).to_contain_text("This server needs an API key")
        console.run("Enter an API key")
        console.submit("Save", {"Key": "wrong"})
        expect(alert).to_contain_text("unknown or has been revoked")
        console.run("Enter an API key")
        console.submit("Save", {"Key": secret})
        assert console.fact("Key").startswith("g2:")
        expect(console.unfold("The same with curl")).to_contain_text("Bearer $CANON_API_KEY")
        assert secret not in console.page.content()

        console.open("registry")
        console.run("New collection")
        console.submit("Create", {"Name": "refused"})
        expect(alert).to_contain_text("may only read")


def test_the_api_docs_run_a_request_with_no_other_host(console):
    console.page.goto(f"{console.url}/docs")
    console.find("[data-path='/v2/canonical']").click()
    console.button("Execute").click()
    expect(console.find(".live-responses-table")).to_contain_text("g2:")
