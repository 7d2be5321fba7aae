import pytest
from playwright.sync_api import expect

from app.services import sessions
from app.web.visits import COOKIE
from tests.browser.navigation import follow, next_page, submit
from tests.browser.workspace import (
    CORNER,
    drawn,
    headline,
    in_dialog,
    in_panel,
    labelled,
    pick,
    probability,
    stored,
)
from tests.builders import document, event, fuzzy, gate
from tests.processes import eventually
from tests.web.test_names import NAMES

TRAINS = document(
    gate("top", "and", "A", "B", label="No flow"),
    gate("A", "or", "a", label="Train A"),
    gate("B", "or", "b", label="Train B"),
    event("a", 0.1, label="Pump A"),
    event("b", 0.2, label="Pump B"),
)


@pytest.fixture
def address(api):
    return f"/models/{api.model(TRAINS)}"


@pytest.fixture
def page(site, person, open_page, address):
    page = open_page(site, person, address)
    expect(headline(page)).to_have_text("0.02")
    return page


def test_a_tree_from_nothing_by_keyboard_alone(site, person, open_page, inspect):
    page = open_page(site, person)
    keys = page.keyboard
    while "New fault tree" not in page.evaluate(
        "document.activeElement.closest('a')?.textContent ?? ''"
    ):
        keys.press("Tab")
    with next_page(page):
        keys.press("Enter")
    expect(page.get_by_label("What must not happen?")).to_be_focused()
    with next_page(page):
        keys.type("Loss of cooling\n")
    expect(page.locator("#canvas")).to_be_focused()
    expect(page.locator("#problems")).to_contain_text("no inputs")
    inspect(page, "editor empty")

    in_dialog(page, "g", "Both trains fail", "a")
    in_dialog(page, "g", "Train A fails")
    in_dialog(page, "e", "Pump A", "10 %")
    in_dialog(page, "e", "Bus", "0,01")
    keys.press("ArrowUp")
    keys.press("ArrowUp")
    in_dialog(page, "g", "Train B fails")
    in_dialog(page, "u", "Pump B")
    expect(page.locator("#headline")).to_contain_text("No result yet: 1 problem")
    in_panel(page, "p", "2e-1")
    in_dialog(page, "r", "bus")
    # 0.01 + 0.99 · 0.1 · 0.2
    expect(headline(page)).to_have_text("0.0298")
    expect(labelled(page, "Bus")).to_contain_text("shared")
    expect(labelled(page, "Train B fails")).to_contain_text("0.208")

    in_panel(page, "n", "BUS")
    keys.press("ArrowUp")
    keys.press("d")
    # 0.01 + 0.99 · 0.1 · 0.2²
    expect(headline(page)).to_have_text("0.01396")
    keys.press("ArrowUp")
    in_panel(page, "l", "v")
    # Two of three: 0.01 + 0.99 · (0.2² + 2 · 0.2 · 0.8 · 0.1)
    expect(headline(page)).to_have_text("0.08128")
    in_dialog(page, "i", "During the run", "a")
    in_dialog(page, "h", "Plant is running", "on")
    expect(headline(page)).to_have_text("0.08128")
    inspect(page, "editor built")
    in_dialog(page, "m", "loss")
    expect(headline(page)).to_have_text("1")
    keys.press("[")
    expect(page.locator("#outline [role=treeitem]").nth(1)).to_contain_text("Plant is running")
    keys.press("Delete")
    expect(headline(page)).to_have_text("0.08128")
    keys.press("Control+z")
    expect(headline(page)).to_have_text("1")
    keys.press("Control+Shift+z")
    expect(headline(page)).to_have_text("0.08128")
    keys.press("?")
    expect(page.locator("dialog[open]")).to_contain_text("Duplicate with its subtree")
    inspect(page, "shortcuts")


def test_typing_ahead_of_the_server_loses_no_key(page, api, address):
    pick(page, "A")
    strokes = "eValve stuck\t0.5\ngTotal loss\ta\neOne\t0.1\neTwo\t0.2\np0.3\n\x1bp0.4\n"
    for stroke in strokes:
        page.keyboard.press({"\t": "Tab", "\n": "Enter", "\x1b": "ArrowLeft"}.get(stroke, stroke))
    # Train A: 1 − 0.9 · 0.5 · (1 − 0.4 · 0.3)
    expect(headline(page)).to_have_text("0.1208")
    labels = [node["label"] for node in stored(api, address).values()]
    assert labels[5:] == ["Valve stuck", "Total loss", "One", "Two"]


def test_a_draft_from_the_table_is_counted_and_never_sent_from_the_panel(page, api, address):
    page.on("dialog", lambda question: question.accept())
    page.goto(f"{address}/events")
    expect(headline(page)).to_have_text("0.02")
    page.get_by_label("Probability of a").fill("abc")
    page.reload()
    expect(page.locator("#unsaved")).to_have_text("1 not saved")
    page.goto(f"{address}?node=a")
    expect(headline(page)).to_have_text("0.02")
    in_panel(page, "p", "0.003")
    assert stored(api, address)["a"]["probability"] == 0.003


def test_a_page_that_cannot_follow_says_so_and_catches_up(site, person, page, api, address):
    api.delete(address)
    expect(page.locator("#trouble")).to_contain_text("has been deleted")
    expect(page.locator("#headline")).to_contain_class("stale")
    api.post(f"{address}/undelete")
    expect(page.locator("#trouble")).to_be_hidden()

    pick(page, "a")
    page.route("**/view", lambda route: route.abort())
    in_panel(page, "p", "0.5")
    expect(page.locator("#trouble")).to_contain_text("out of date")
    page.unroute("**/view")
    expect(drawn(page, "a")).to_contain_text("0.5")

    person.pages.submit("/sign-out")
    probability(page).fill("0.7")
    page.keyboard.press("Enter")
    expect(page.locator("#panel")).to_contain_text("signed out")
    secret = sessions.start_session(site.context, person.actor)
    page.context.add_cookies([{"name": COOKIE, "value": secret, "url": site.url}])
    expect(headline(page)).to_have_text("0.14")


def test_by_mouse_and_a_cycle_is_refused_by_name(page, api, address, inspect):
    def choose(menu, item):
        page.locator(".toolbar summary", has_text=menu).click()
        page.get_by_role("button", name=item).click()

    pick(page, "A")
    page.get_by_role("button", name="Gate", exact=True).click()
    page.locator("#new-gate-logic").select_option("atleast")
    inspect(page, "new gate")
    page.get_by_role("button", name="Add the gate").click()
    expect(page.locator("#problems")).to_contain_text("3 problems")
    page.locator("#problems a").first.click()
    expect(drawn(page, "E1")).to_contain_class("selected")
    page.keyboard.press("Delete")
    expect(drawn(page, "E1")).to_have_count(0)
    pick(page, "E2")
    page.keyboard.press("Delete")
    expect(page.locator("#notice")).to_contain_text("Lower min")
    pick(page, "G1")
    choose("Add", "Reuse a node")
    page.locator("#picker a", has_text="No flow").click()
    expect(page.locator("#picker")).to_contain_text('"top" → "A" → "G1" → "top"')
    inspect(page, "cycle")
    page.get_by_role("button", name="Cancel").click()
    choose("Edit", "Delete")
    expect(drawn(page, "G1")).to_have_count(0)
    expect(headline(page)).to_have_text("0.02")

    drawn(page, "b").drag_to(drawn(page, "A"), source_position=CORNER, target_position=CORNER)
    expect(drawn(page, "B")).to_contain_text("no inputs")
    assert stored(api, address)["A"]["inputs"] == ["a", "b"]
    page.get_by_role("button", name="Undo").click()
    expect(drawn(page, "B")).not_to_contain_text("no inputs")
    assert stored(api, address)["B"]["inputs"] == ["b"]
    pick(page, "b")
    choose("Edit", "Develop the event")
    page.get_by_role("button", name="Add the gate").click()
    expect(drawn(page, "b")).to_contain_text("no inputs")


def test_each_source_in_the_panel_and_the_view_stays(page, api, address, inspect):
    pick(page, "a")
    page.get_by_role("button", name="Zoom in").click()
    place = drawn(page, "a").bounding_box()
    for source, entries, expected in [
        ("range", {"From": "0,1", "To": "30 %"}, {"type": "range", "low": 0.1, "high": 0.3}),
        ("exponential", {"Failures per hour": "1e-5"}, {"type": "exponential", "rate": 1e-5}),
        (
            "fuzzy",
            {"Least": "0.1", "Most plausible": "0.5", "Greatest": "0.6"},
            fuzzy(0.1, 0.5, 0.6),
        ),
    ]:
        page.get_by_label("Probability given as").select_option(source)
        for label, text in entries.items():
            page.locator("#panel").get_by_label(label, exact=len(label) < 5).fill(text)
        page.keyboard.press("Enter")
        expect(page.locator("#canvas")).to_be_focused()
        assert stored(api, address)["a"]["probability"] == expected
    expect(headline(page)).to_have_text("0.1")
    assert drawn(page, "a").bounding_box() == pytest.approx(place, abs=1)
    inspect(page, "fuzzy panel")
    page.get_by_label("Probability given as").select_option("number")
    page.get_by_label("Probability given as").press("Enter")
    expect(page.locator("#panel")).to_contain_text("a number is missing")
    page.keyboard.press("Escape")

    page.get_by_label("Description").fill("Two\nlines")
    page.get_by_label("Source reference").fill("Handbook, p. 3")
    follow(page, "History")
    expect(page.locator("#live")).to_contain_text("Changed the reference")
    assert stored(api, address)["a"]["description"] == "Two\nlines"


def test_a_wrong_entry_stays_beside_its_error_through_selecting_and_reloading(page, api, address):
    page.on("dialog", lambda question: question.accept())
    pick(page, "a")
    field = probability(page)
    field.fill("1.5")
    pick(page, "b")
    expect(page.locator("#unsaved")).to_have_text("1 not saved")
    page.reload()
    pick(page, "a")
    expect(field).to_have_value("1.5")
    expect(page.locator("[data-unit=probability] .error")).to_contain_text("[0, 1]")
    field.press("Escape")
    expect(field).to_have_value("0.1")
    expect(page.locator("#unsaved")).to_be_hidden()


def test_an_edit_made_while_the_server_is_away_is_saved_on_its_return(
    site, person, open_page, address
):
    with site.installation.serve("--no-worker") as server:
        page = open_page(server, person, f"{address}?node=a")
        expect(headline(page)).to_have_text("0.02")
    probability(page).fill("0.5")
    page.keyboard.press("Enter")
    expect(page.locator("#panel")).to_contain_text("Not saved")
    with site.installation.serve("--no-worker", port=server.url.rpartition(":")[2]):
        expect(headline(page)).to_have_text("0.1")
        expect(page.locator("#unsaved")).to_be_hidden()


def test_figures_are_marked_as_stale_until_the_new_ones_come(page):
    held = []
    expect(drawn(page, "top")).to_contain_text("0.02")
    page.route("**/headline?*", lambda route: held.append(route), times=1)
    pick(page, "a")
    in_panel(page, "p", "0.5")
    expect(page.locator("#headline").get_by_text("stale")).to_be_visible()
    expect(page.locator("#sheet svg")).to_contain_class("stale")
    eventually(lambda: page.evaluate("true") and held)
    held[0].continue_()
    expect(headline(page)).to_have_text("0.1")
    expect(page.locator("#sheet svg:not(.stale) [data-node=top]")).to_contain_text("0.1")


def test_gates_that_take_longer_than_the_headline_stay_stale_until_they_come(page):
    held = []
    expect(drawn(page, "top")).to_contain_text("0.02")
    page.route("**/headline?*", lambda route: route.continue_(url=route.request.url.split("?")[0]))
    page.route("**/probabilities", lambda route: held.append(route), times=1)
    pick(page, "a")
    in_panel(page, "p", "0.5")
    expect(headline(page)).to_have_text("0.1")
    expect(page.locator("#sheet svg")).to_contain_class("stale")
    eventually(lambda: page.evaluate("true") and held)
    held[0].continue_()
    expect(page.locator("#sheet svg:not(.stale) [data-node=top]")).to_contain_text("0.1")


def test_the_table_of_events_sorts_and_edits_in_place(page, api, address, inspect):
    follow(page, "Events")
    follow(page, "Probability")
    ids = page.locator("[name=id]")
    expect(ids.first).to_have_value("b")
    expect(headline(page)).to_have_text("0.02")
    page.get_by_label("Probability of b").fill("0.01 to 0.03")
    page.keyboard.press("Enter")
    page.keyboard.type("50 %\n")
    expect(headline(page)).to_have_text("0.01")
    expect(page.get_by_label("Probability of a")).to_have_value("0.5")
    expect(ids.first).to_have_value("b")
    page.get_by_label("Id of b").fill("a")
    page.keyboard.press("Tab")
    expect(page.locator("tbody tr").first).to_contain_text("is in use")
    inspect(page, "events")


def test_history_by_its_pages(page, inspect):
    page.on("dialog", lambda question: question.accept())
    pick(page, "a")
    in_panel(page, "p", "0.3")
    in_dialog(page, "e", "Valve", "0")
    follow(page, "History")
    page.get_by_label("Name of revision 1").fill("Design review")
    with next_page(page):
        page.keyboard.press("Enter")
    follow(page, "Named")
    expect(page.locator("tbody tr")).to_have_count(1)
    follow(page, "All revisions")
    inspect(page, "history")
    page.get_by_label("Compare revision").fill("1")
    submit(page, "Compare")
    expect(page.locator("#effect")).to_contain_text("3 times what it was")
    expect(page.get_by_role("heading", name="3 differences")).to_be_visible()
    inspect(page, "comparison")
    follow(page, "Revision 1")
    expect(headline(page)).to_have_text("0.02")
    expect(page.locator("#panel input")).to_have_count(0)
    inspect(page, "old revision")
    submit(page, "Restore this revision")
    expect(page.locator("#model")).to_have_attribute("data-revision", "4")
    for item in ("diagram as SVG", "diagram as PNG", "model as JSON"):
        page.get_by_text("Model", exact=True).click()
        with page.expect_download() as download:
            page.get_by_role("link", name=item).click()
        assert download.value.suggested_filename == f"Test.{item.split()[-1].lower()}"
    page.get_by_text("Model", exact=True).click()
    submit(page, "Delete the model")
    page.get_by_text("1 deleted model").click()
    submit(page, "Bring back")
    expect(headline(page)).to_have_text("0.02")


def test_any_id_can_be_selected_edited_and_renamed(site, person, api, open_page):
    names = [*NAMES, "__proto__", " two\nlines "]
    data = document(gate("top", "or", *names), *(event(name, 0) for name in names))
    address = f"/models/{api.model(data)}"
    page = open_page(site, person, f"{address}?node=top")
    expect(headline(page)).to_have_text("0")
    page.keyboard.press("ArrowDown")
    for name in names:
        in_panel(page, "Enter", name.replace("\n", " "))
        page.keyboard.press("ArrowRight")
    assert [stored(api, address)[name]["label"] for name in names] == [
        " ".join(n.split("\n")).strip() for n in names
    ]
    expect(page.locator("#sheet img, #sheet script, #outline img, #panel img")).to_have_count(0)
