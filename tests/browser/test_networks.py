import pytest
from playwright.sync_api import expect

from tests.browser.navigation import follow, next_page, submit, tab
from tests.browser.workspace import headline, stored
from tests.builders import document, event, fuzzy, gate, table
from tests.processes import eventually
from tests.reference import case_data

SPRINKLER = b"""network garden {}
variable Rain { type discrete [ 2 ] { no, yes }; }
variable Wet { type discrete [ 2 ] { no, yes }; }
probability ( Rain ) { table 0.8, 0.2; }
probability ( Wet | Rain ) { (no) 0.9, 0.1; (yes) 0.25, 0.75; }
"""
PASTE = """(cell, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    const options = { clipboardData, bubbles: true, cancelable: true };
    cell.dispatchEvent(new ClipboardEvent("paste", options));
}"""


def card(page, node_id):
    return page.locator(f'#sheet .node[data-node="{node_id}"]')


def figure(page, node_id, state, series="posterior"):
    selector = f'svg:not(.stale) [data-node="{node_id}"] [data-state="{state}"] .figure.{series}'
    return page.locator(selector)


def find(page, text, node_id):
    page.get_by_label("Find a node").fill(text)
    page.keyboard.press("Enter")
    expect(page.locator("#canvas")).to_be_focused()
    expect(page.locator(f'.finding-form[data-node="{node_id}"]')).to_be_visible()


def observe(page, node_id, state):
    find(page, node_id, node_id)
    findings = page.locator("#findings .finding")
    before = findings.count()
    card(page, node_id).locator(f'[data-state="{state}"]').click()
    expect(findings).to_have_count(before + 1)


def save_as(page, name):
    page.get_by_label("Name for these findings").fill(name)
    page.keyboard.press("Enter")
    expect(page.locator("#findings").get_by_role("link", name=name, exact=True)).to_be_visible()


def risk(page):
    return page.locator("#findings:not(.stale) [data-figure=posterior]")


@pytest.mark.slow
def test_both_aircraft_scenarios(site, person, open_page, inspect):
    page = open_page(site, person, f"/models/{person.api.model(case_data('aircraft'))}/network")
    observe(page, "TE", "failed")
    expect(figure(page, "C1", "failed")).to_contain_text("0.62")
    expect(figure(page, "C2", "failed")).to_contain_text("0.28")
    expect(figure(page, "C2", "failed", "prior")).to_contain_text("0.048")
    save_as(page, "It has happened")
    inspect(page, "network diagnosis")
    page.get_by_role("button", name="Clear all").click()
    expect(page.locator("#findings .finding")).to_have_count(0)
    observe(page, "C1", "failed")
    expect(risk(page)).to_have_text("0.5171")
    save_as(page, "Fatigue found")
    page.reload()
    expect(risk(page)).to_have_text("0.5171")

    follow(page, "Compare")
    expect(page.locator("#comparison tbody tr").first).to_contain_text("0.088980.51711")
    inspect(page, "scenarios")
    tab(page, "Diagnosis")
    expect(page.locator("#causes tr", has_text="Fatigue C1")).to_contain_text("0.6229")
    expect(page.locator("#causes tr", has_text="Fretting C2")).to_contain_text("0.2856")
    expect(page.locator("#explanation")).to_contain_text("Flight loads")
    inspect(page, "diagnosis")
    tab(page, "Results")
    with next_page(page):
        page.get_by_label("Scenario").select_option(label="Fatigue found")
    expect(page.locator("#probability")).to_have_text("0.517092")


@pytest.mark.parametrize("target", ["blurred,no_image", "blurred", "no_image"])
def test_the_three_rankings_of_the_head_up_display(site, person, open_page, inspect, target):
    expected = case_data("hud.expected")[target]["importance"]
    page = open_page(site, person, f"/models/{person.api.model(case_data('hud'))}/results")
    for state in ("blurred", "no_image"):
        page.get_by_label(state, exact=True).set_checked(state in target)
    submit(page, "Compute")
    order = sorted(expected, key=lambda node: -round(expected[node]["fussell_vesely"], 10))
    expect(page.locator("#importance tbody .id")).to_have_text(order)
    expect(page.locator("#importance tbody tr").first).to_contain_text(
        f"{expected[order[0]]['birnbaum']:.3f}"[:4]
    )
    for node in ("X5", "X7"):
        page.get_by_label(f"{node} is in the group").click()
        expect(page.locator("#group")).to_contain_text(
            "High" + ("light" if node == "X5" else "-voltage")
        )
    expect(page.locator("#group")).to_contain_text(
        f"DIM I {expected['X5']['dim1'] + expected['X7']['dim1']:.4g}"
    )
    expect(page.locator(".state-share")).to_have_count(6)
    expect(page.locator("#tornado svg.chart, #significance svg.chart")).to_have_count(2)
    inspect(page, f"importance {target}")


def test_an_imported_network_and_each_kind_of_finding(site, person, open_page, inspect):
    page = open_page(site, person, "/import")
    page.get_by_label("File").set_input_files(
        {"name": "garden.bif", "mimeType": "text/plain", "buffer": SPRINKLER}
    )
    submit(page, "Import")
    onward = page.get_by_role("link", name="Choose the top node", exact=True)
    expect(onward.or_(page.get_by_label("Top node", exact=True))).to_be_visible()
    page.wait_for_load_state()
    if onward.count():
        with next_page(page):
            onward.click()
    page.get_by_label("Top node", exact=True).select_option(label="Wet")
    page.get_by_label("Every state named yes").check()
    inspect(page, "targets")
    submit(page, "Save")
    expect(headline(page)).to_have_text("0.23")

    find(page, "Wet", "Wet")
    page.keyboard.press("2")
    # 0.15 / 0.23
    expect(figure(page, "Rain", "yes")).to_contain_text("0.65")
    page.get_by_label("Kind of finding").select_option("forced")
    page.get_by_label("Force yes").check()
    page.get_by_role("button", name="Set the finding").click()
    expect(figure(page, "Rain", "yes")).to_have_text("0.2")
    page.get_by_label("Kind of finding").select_option("likelihood")
    page.get_by_label("Likelihood of yes").fill("3")
    page.get_by_role("button", name="Set the finding").click()
    # 0.69 / (0.69 + 0.77)
    expect(risk(page)).to_have_text("0.4726")
    inspect(page, "likelihood")
    with next_page(page):
        page.go_back()
    expect(page.locator("#findings")).to_contain_text("is forced to yes")

    page.get_by_text("Model", exact=True).click()
    follow(page, "Export to another format")
    with next_page(page):
        page.get_by_label("Format").select_option("net")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download", exact=True).click()
    assert download.value.suggested_filename == "garden.net"


def test_impossible_findings_are_named(site, person, open_page):
    page = open_page(site, person, f"/models/{person.api.model(case_data('band-shared'))}/network")
    for node, state in [("A", "failed"), ("T", "failed"), ("G2", "ok")]:
        observe(page, node, state)
    alert = page.locator("#findings").get_by_role("alert")
    expect(alert).to_contain_text('"G2" = "ok"')
    expect(alert).not_to_contain_text('"A"')
    expect(page.locator("#sheet")).not_to_contain_text("NaN")


def test_a_network_from_nothing_with_a_pasted_table(site, person, open_page, inspect):
    page = open_page(site, person, "/new?network=true")
    page.get_by_label("Name").fill("Lamp")
    submit(page, "Create")
    for name, chance in [("Lamp", "1 %"), ("Supply", "0,1")]:
        page.get_by_role("button", name="Node", exact=True).click()
        page.locator("#new-node-label").fill(name)
        page.get_by_label("Probability of state 2").fill(chance)
        page.get_by_role("button", name="Add the node").click()
        expect(page.locator(".finding-form h2")).to_have_text(name)
        expect(page.locator("dialog[open]")).to_have_count(0)
    find(page, "Lamp", "N1")
    page.get_by_role("button", name="Arrow").click()
    page.locator("#picker a", has_text="Supply").click()
    expect(page.locator("#sheet .edge")).to_have_count(1)
    expect(headline(page)).to_have_text("0.01")

    follow(page, "States and table")
    expect(headline(page)).to_have_text("0.01")
    first = page.get_by_label("Row 1, ok")
    first.evaluate(PASTE, "failed\t1\t9\nok\t98\t2\n")
    expect(page.locator("#notice")).to_contain_text("Nothing was pasted")
    first.evaluate(PASTE, "Supply\tok\tfailed\r\nok\t0,98\t0,02\r\nfailed\t1\t9\r\n")
    expect(page.locator("[data-sum]")).to_have_text(["1", "10, not 1"])
    inspect(page, "table editor")
    page.get_by_role("button", name="Save the table").click()
    expect(page.locator("#table-errors")).to_contain_text("row 2")
    page.get_by_role("button", name="Normalise 1 row").click()
    page.get_by_role("button", name="Save the table").click()
    # 0.9 · 0.02 + 0.1 · 0.9
    expect(headline(page)).to_have_text("0.108")


def test_a_component_keeps_its_band_when_it_gains_a_state_and_a_parent(
    site, person, api, open_page, inspect
):
    band = fuzzy(0.1, 0.2, 0.4)
    data = document(gate("T", "or", "pump", "heat"), event("pump", band), event("heat", 0.5))
    address = f"/models/{api.model(data)}"
    page = open_page(site, person, f"{address}/table?node=T")
    expect(page.locator("#cells tbody tr")).to_have_count(4)
    page.get_by_role("button", name="Turn into a noisy MAX").click()
    expect(page.get_by_role("button", name="Turn into a noisy MAX")).to_have_count(0)
    page.get_by_label("Row 4, failed").fill("0.5")
    page.get_by_label("Row 4, ok").fill("0.5")
    page.get_by_role("button", name="Save the table").click()
    # 1 − 0.8 · (1 − 0.5 · 0.5)
    expect(headline(page)).to_have_text("0.4")
    inspect(page, "noisy max")

    follow(page, "pump", exact=True)
    expect(headline(page)).to_have_text("0.4")
    page.get_by_label("A further state").fill("seized")
    page.get_by_label("It takes this %").fill("25")
    page.get_by_role("button", name="Add the state").click()
    expect(page.get_by_label("Row 1, seized")).to_have_value("0.25 of failed")
    page.get_by_role("button", name="Add a dependency").click()
    page.locator("#picker a", has_text="heat").click()
    expect(page.get_by_label("Row 2, failed")).to_have_value("0.1; 0.2; 0.4")
    cut = api.analyze(address.split("/")[-1], alpha_levels=2).json()["band"][0]
    assert (cut["low"], cut["high"]) == pytest.approx((1 - 0.9 * 0.75, 1 - 0.6 * 0.75))

    questions = []
    page.on("dialog", lambda question: (questions.append(question.message), question.dismiss()))
    page.get_by_label("Row 2, failed").fill("0.3")
    page.get_by_label("Row 2, seized").fill("0")
    page.get_by_role("button", name="Save the table").click()
    expect(page.locator("#table-errors")).to_contain_text("Not saved")
    assert "drop the band" in questions[0]
    assert stored(api, address)["pump"]["table"][1][1] == band


def test_typed_cells_outlast_a_colleague_s_change_to_the_table(site, person, api, open_page):
    address = f"/models/{api.model(case_data('hud'))}"
    page = open_page(site, person, f"{address}/table?node=X4")
    expect(headline(page)).to_have_text("0.01705")
    page.get_by_label("Row 2, normal").fill("0.25")
    page.get_by_label("Row 2, impaired").fill("0.75")
    swap = {"op": "order_states", "id": "X9", "states": ["impaired", "normal"]}
    api.post(f"{address}/edits", json={"base_revision": 1, "edits": [swap]})
    expect(page.get_by_label("Row 1, normal")).to_have_value("0.25")
    page.get_by_role("button", name="Save the table").click()
    eventually(lambda: stored(api, address)["X4"]["table"][:2] == [[0.25, 0.75], [1, 0]])


def test_quick_changes_to_states_are_all_kept(site, person, api, open_page):
    valve = table("V", ["ok", "low", "off"], [[0.7, 0.2, 0.1]], failed=[])
    address = f"/models/{api.model(document(valve))}"
    page = open_page(site, person, f"{address}/table?node=V")
    tick = "boxes => boxes.slice(1).forEach((box) => box.click())"
    page.get_by_label("counts as failed").evaluate_all(tick)
    expect(headline(page)).to_have_text("0.3")
    page.get_by_label("Move off up").evaluate("button => (button.click(), button.click())")
    expect(page.locator("[name=new_state]").first).to_have_value("off")
    page.get_by_label("Name of the state low").fill("weak")
    page.get_by_label("A further state").click()
    expect(page.get_by_label("Row 1, weak")).to_have_value("0.2")
    page.keyboard.type("stuck")
    page.keyboard.press("Control+z")
    expect(page.get_by_label("A further state")).not_to_have_value("stuck")
    page.get_by_label("Name of the state ok").fill("fine")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Row 1, fine")).to_have_value("0.7")
    assert stored(api, address)["V"]["states"] == ["off", "fine", "weak"]
    assert not any(page.locator(".state .error").all_inner_texts())


def test_typed_cells_outlast_a_rename_and_are_listed_from_another_page(
    site, person, api, open_page
):
    causes = [event(f"c{number}", 0.5) for number in range(9)]
    wide = table("T", ["ok", "failed"], [[1, 0]] * 512, [cause["id"] for cause in causes])
    address = f"/models/{api.model(document(wide, *causes))}"
    page = open_page(site, person, f"{address}/table?node=T")
    first = page.locator("#cells input").first
    first.evaluate(PASTE, "OK\tFailed\t\n0.8\t0.2\t\n")
    rename = {"op": "rename_node", "id": "c0", "new_id": "pump"}
    api.post(f"{address}/edits", json={"base_revision": 1, "edits": [rename]})
    expect(page.locator("#cells thead")).to_contain_text("pump")
    expect(first).to_have_value("0.8")
    with next_page(page):
        page.locator("#table-page footer a").click()
    expect(page.locator("#table-strays")).to_contain_text("not saved yet")
    expect(page.locator("#table-strays")).to_contain_text("Row 1, failed")


def test_a_likely_cause_is_diagnosed_and_back_follows_a_rename(site, person, api, open_page):
    data = document(gate("T", "or", "a", "b"), event("a", 0.1), event("b", 0.01))
    address = f"/models/{api.model(data)}"
    given = '{"evidence": {"a": {"ok": 1, "failed": 3}}}'
    page = open_page(site, person, f"{address}/diagnosis?given={given}")
    # 0.25 / (1 − 0.75 · 0.99)
    expect(page.locator("#causes tbody tr").first).to_contain_text("0.9709")

    page.goto(f"{address}/network")
    observe(page, "a", "failed")
    observe(page, "b", "failed")
    rename = {"op": "rename_node", "id": "a", "new_id": "pump"}
    api.post(f"{address}/edits", json={"base_revision": 1, "edits": [rename]})
    expect(card(page, "pump")).to_be_visible()
    with next_page(page):
        page.go_back()
    expect(figure(page, "b", "failed")).to_have_text("0.01")
    expect(page.locator("#findings .finding")).to_contain_text("pump")
