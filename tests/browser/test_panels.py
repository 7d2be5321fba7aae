import pytest
from playwright.sync_api import expect

from tests.api.test_panels import Facilitator, onisawa
from tests.browser.navigation import follow, submit, tab
from tests.builders import document, event, gate
from tests.processes import eventually

PHONE = {"viewport": {"width": 390, "height": 780}, "has_touch": True, "is_mobile": True}
FEED = document(
    gate("top", "or", "pump", "valve", label="No feed water"),
    event("pump", label="Pump does not start", description="After a month at rest."),
    event("valve", 0.01, label="Valve sticks"),
)


def test_from_a_new_panel_through_two_phones_to_the_changed_band(site, person, open_page, inspect):
    page = open_page(site, person, f"/models/{person.api.model(FEED)}/events")
    page.on("dialog", lambda question: question.accept())
    follow(page, "Ask experts")
    page.get_by_label("New panel").fill("Feed water")
    submit(page, "Create panel")
    page.get_by_label("Question about valve").select_option("reliability")
    inspect(page, "panel events")
    submit(page, "Save")
    for name, education, position, years, age in [
        ("Ann", "Ph.D.", "Engineer", "12", "45"),
        ("Bo", "Diploma", "Technician", "6", "31"),
    ]:
        page.get_by_label("Name").fill(name)
        page.get_by_label("Education").select_option(education)
        page.get_by_label("Position").select_option(position)
        page.get_by_label("Experience").fill(years)
        page.get_by_label("Age").fill(age)
        submit(page, "Add", exact=True)
    expect(page.locator("tbody tr").first).to_contain_text("5 + 3 + 3 + 3 = 14 14 / 21 = 0.6667")
    inspect(page, "panel experts")

    tab(page, "Progress")
    phones = []
    for name, term, low, high in [("Ann", "Low", "97 %", "0,99"), ("Bo", "High", "0.94", "0.96")]:
        submit(page, f"Create link for {name}")
        phones.append(
            phone := open_page(site, None, page.locator("#secret").input_value(), **PHONE)
        )
        expect(phone.get_by_text("After a month at rest.")).to_be_visible()
        expect(phone.get_by_text("No feed water").first).to_be_visible()
        phone.get_by_label(term, exact=True).tap()
        phone.get_by_label("At least").fill(low)
        phone.get_by_label("At most").fill(high)
        phone.get_by_label("Comment").last.fill(f"{name} has seen it")
        expect(phone.locator("[data-status]")).to_have_text(["Saved", "Saved"])
        phone.reload()
        expect(phone.locator("#progress")).to_have_text("2 of 2 answered")
        assert phone.evaluate("document.documentElement.scrollWidth") <= 390
    assert "Ann" not in phone.content()
    inspect(phone, "rating phone")
    expect(page.get_by_text("2 of 2")).to_have_count(2)
    inspect(page, "panel progress")

    submit(page, "Close round 1")
    inspect(page, "panel results")
    submit(page, "Apply to the model")
    follow(page, "See the band")
    # Weights 2/3 and 1/3 give the triangles (0.3, 0.4, 0.5) in words and (0.02, 0.03, 0.04).
    ends = [(1 - onisawa(score)) * (1 - p) for score, p in [(0.5, 0.04), (0.3, 0.02)]]
    expect(page.locator("#cut-ends")).to_have_text(f"{ends[0]:.4f} to {ends[1]:.4f}")
    expect(page.locator("#narrowing tbody tr").first).to_contain_text("Valve sticks")
    expect(page.locator("#ranges tbody tr")).to_have_count(2)
    inspect(page, "band")
    page.get_by_label("Level α").press("End")
    peak = f"{(1 - onisawa(0.4)) * 0.97:.4f}"
    expect(page.locator("#cut-ends")).to_have_text(f"{peak} to {peak}")
    expect(page.locator("#narrowing")).to_contain_text("at α = 1.")

    tab(page, "Results")
    follow(page, "ratings behind valve")
    expect(page.get_by_text("Bo has seen it")).to_be_visible()
    inspect(page, "source")

    follow(page, "Feed water", exact=True)
    tab(page, "Influence")
    expect(page.get_by_role("row", name="Without Ann").first).to_contain_text(
        f"{1 - 0.95 * (1 - onisawa(0.8)):.4g}"
    )
    inspect(page, "influence")
    tab(page, "Progress")
    submit(page, "Open round 2")
    phone.reload()
    expect(phone.locator(".tally", has_text="yours")).to_contain_text("High")
    inspect(phone, "delphi phone")


@pytest.fixture
def panel(api):
    facilitator = Facilitator(api, FEED)
    facilitator.seats = facilitator.seat(Ann=1, Bo=1)
    return facilitator


def test_the_grid_saves_cells_and_never_overwrites_an_answer_unseen(
    site, person, open_page, panel, inspect
):
    page = open_page(site, person, f"{panel.address}/ratings")
    panel.rate("valve", Ann="VL")
    page.get_by_label("pump by Ann").fill("medium high")
    page.keyboard.press("Enter")
    expect(page.get_by_label("pump by Ann")).to_have_value("MH")
    page.keyboard.type("h")
    page.keyboard.press("Tab")
    expect(page.locator("#grid")).to_contain_text('became "VL" meanwhile')
    page.get_by_label("pump by Bo").fill("huge")
    page.keyboard.press("Tab")
    expect(page.locator("#grid")).to_contain_text("not a term")
    inspect(page, "grid")
    assert [rating["answer"]["term"] for rating in panel.get("/ratings")["items"]] == ["MH", "VL"]
    page.get_by_label("valve by Ann").press("Enter")
    page.get_by_label("pump by Bo").press("Escape")
    expect(page.locator("#grid-status")).to_have_text("All saved.")
    assert [rating["answer"]["term"] for rating in panel.get("/ratings")["items"]] == ["MH", "H"]


def test_a_paste_is_previewed_and_a_steep_band_explained(site, person, open_page, panel, inspect):
    page = open_page(site, person, f"{panel.address}/sheets/ratings")
    cells = page.get_by_label("Or cells pasted")
    cells.fill("Event\tAnn\tBo\npump\tVH\tenormous")
    page.get_by_role("button", name="Preview").click()
    expect(page.locator("#preview")).to_contain_text("enormous")
    cells.fill("Event\tAnn\tBo\npump\tVH\tvery high")
    page.get_by_role("button", name="Preview").click()
    expect(page.locator("#preview tbody tr")).to_have_count(2)
    inspect(page, "preview")
    assert panel.get("/ratings")["total"] == 0
    submit(page, "Import")
    expect(page.get_by_label("pump by Bo")).to_have_value("VH")
    tab(page, "Results")
    expect(page.locator("#problems")).to_contain_text("Nobody rated it")
    follow(page, "Pump does not start")
    expect(page.locator("#probability")).to_contain_text("0.09")
    inspect(page, "verdict")
    panel.send("POST", "/apply")
    page.goto(f"{panel.model}/band")
    expect(page.get_by_text("Why the band is so wide")).to_be_visible()


def test_a_custom_scale_and_scoring_table(site, person, open_page, panel, inspect):
    page = open_page(site, person, f"{panel.address}/scale")
    submit(page, "Use five terms")
    page.get_by_label("b of term 2").fill("0.6")
    page.get_by_label("Name of term 2").fill("Seldom")
    submit(page, "Save the scale")
    expect(page.get_by_role("alert").first).to_contain_text("Term 2")
    expect(page.get_by_label("Name of term 2")).to_have_value("Seldom")
    inspect(page, "scale")
    page.get_by_label("b of term 2").fill("0,25")
    submit(page, "Save the scale")
    assert panel.get()["scale"]["terms"][1] == {
        "code": "L",
        "name": "Seldom",
        "points": [0.1, 0.25, 0.3, 0.5],
    }

    before = panel.get()["scoring"]["criteria"]
    page.goto(f"{panel.address}/scoring")
    page.get_by_label("Age counts").uncheck()
    page.get_by_label("Name of a new criterion").fill("Outages")
    for row, (level, points) in enumerate([("over 3", "2"), ("from 0", "1")], start=1):
        page.get_by_label(f"Level {row} of a new criterion", exact=True).fill(level)
        page.get_by_label(f"Points of level {row} of a new criterion").fill(points)
    inspect(page, "scoring")
    submit(page, "Save")
    *kept, age, outages = panel.get()["scoring"]["criteria"]
    assert (kept, age) == (before[:3], before[3] | {"enabled": False})
    assert [(band["start"], band["above"]) for band in outages["bands"]] == [(0, False), (3, True)]


def test_an_answer_given_without_a_connection_is_saved_when_it_returns(site, open_page, panel):
    link = panel.api.made(f"/experts/{panel.seats[0]}/link", None)["url"]
    phone = open_page(site, None, link, **PHONE)
    phone.context.set_offline(True)
    phone.get_by_label("I don't know").first.tap()
    expect(phone.locator("#progress")).to_have_text("0 of 2 answered, 1 not saved")
    phone.context.set_offline(False)
    expect(phone.locator("#progress")).to_have_text("1 of 2 answered")
    assert panel.get("/ratings")["items"][0]["answer"] == {"kind": "unknown"}


def test_a_range_is_stored_as_it_was_meant_and_as_it_is_shown(site, open_page, panel):
    def stored():
        return panel.get("/ratings")["items"][0]["answer"]

    def type_high(text):
        phone.get_by_label("At most").fill(text)
        phone.keyboard.press("Tab")

    panel.send("PUT", "/questions", {"pump": "reliability"})
    link = panel.api.made(f"/experts/{panel.seats[0]}/link", None)["url"]
    phone = open_page(site, None, link)
    phone.on("dialog", lambda question: question.accept())
    # Chromium may let a request pass that follows the page's first route at once.
    phone.route(link, lambda route: route.fallback())
    phone.reload()
    status = phone.locator("[data-status]")
    phone.get_by_label("At least").fill("0.95")
    type_high("99 %")
    expect(status).to_have_text("Saved")
    assert stored() == {"kind": "reliability", "low": 0.95, "high": 0.99}

    phone.get_by_label("At most").fill("0.999")
    expect(status).to_have_text("Not saved yet")
    phone.route(link, lambda route: (route.fetch(), route.abort()), times=1)
    phone.keyboard.press("Tab")
    expect(status).to_contain_text("Trying again")
    type_high("99 %")
    eventually(lambda: phone.wait_for_timeout(20) or stored()["high"] == 0.99)

    phone.route(link, lambda route: route.abort() if route.request.post_data else route.fallback())
    type_high("0.98")
    expect(status).to_contain_text("Trying again")
    phone.goto("about:blank")
    phone.unroute(link)
    phone.goto(link)
    eventually(lambda: stored()["high"] == 0.98)

    panel.send("PUT", "/questions", {"pump": "probability"})
    type_high("0.97")
    expect(status).to_contain_text("The question has changed")
    assert stored() == {"kind": "reliability", "low": 0.95, "high": 0.98}


def test_only_verdicts_that_were_shown_are_applied(site, person, open_page, panel):
    panel.rate("pump", Ann="VL")
    page = open_page(site, person, f"{panel.address}/results")
    panel.rate("pump", Bo="VH")
    submit(page, "Apply to the model")
    expect(page.get_by_role("alert").first).to_contain_text("The verdicts have changed")
    submit(page, "Apply to the model")
    expect(page.get_by_label("Outcome")).to_contain_text("as revision 2")

    panel.seat(Cy=1)
    panel.send("POST", "/rounds/1/close")
    tab(page, "Progress")
    expect(page.get_by_text("fewer than three answers")).to_contain_text("pump")


def test_an_attribute_stays_with_its_criterion_when_another_is_deleted(
    site, person, open_page, api
):
    panel = Facilitator(api, FEED)
    page = open_page(site, person, f"{panel.address}/experts")
    kept = [each for each in panel.get()["scoring"]["criteria"] if each["key"] != "experience"]
    panel.send("PATCH", body={"scoring": {"criteria": kept}})
    for label, text in [("Name", "Ann"), ("Experience", "25"), ("Age", "55")]:
        page.get_by_label(label).fill(text)
    submit(page, "Add", exact=True)
    expect(page.get_by_role("row", name="Ann")).to_contain_text("55")
