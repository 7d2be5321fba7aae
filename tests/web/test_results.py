import csv
import io

from lxml import html

from tests.builders import document, event, fuzzy, gate
from tests.reference import case_data, close


def texts(page, path):
    return [found.text_content().strip() for found in html.fromstring(page).xpath(path)]


def test_target_states_and_sorting(person):
    address = f"/models/{person.api.model(case_data('hud'))}/results"
    page = person.pages.finished(address, target="blurred", sort="raw")
    assert texts(page, "//dd[@id='probability']") == ["0.0121454"]
    raw = {
        node: row["raw"] for node, row in case_data("hud.expected")["blurred"]["importance"].items()
    }
    shown = [
        raw[node] for node in texts(page, "//section[@id='importance']//tbody//bdi[@class='id']")
    ]
    assert shown == sorted(raw.values(), reverse=True)
    assert "Reliability" not in texts(page, "//dt")


def test_a_tiny_risk_is_never_shown_as_certain_success(person):
    model = person.api.model(
        document(gate("T", "and", "a", "b"), event("a", 1e-15), event("b", 1e-15))
    )
    for part in ("results", "headline"):
        assert "1 − 1e-30" in person.pages.finished(f"/models/{model}/{part}")


def test_a_caution_is_shown_with_the_figures(person):
    model = person.api.model(document(event("a", 0.5), cautions=["Fire is <left> out."]))
    assert "1 caution" in person.pages.finished(f"/models/{model}/headline")
    for tab in ("results", "blocks"):
        page = person.pages.finished(f"/models/{model}/{tab}")
        assert texts(page, "//p[@class='callout warn']") == ["Fire is <left> out."]


def test_cautions_are_compared_one_by_one(person):
    model = person.api.model(document(event("a", 0.5)))
    edit = {"op": "update_model", "changes": {"cautions": ["No fire.", "No flood."]}}
    person.api.post(f"/models/{model}/edits", json={"base_revision": 1, "edits": [edit]})
    page = person.pages.finished(f"/models/{model}/comparison?after=2")
    assert texts(page, "//table//td//p") == ["No fire.", "No flood."]


def test_a_wrong_option_stands_beside_its_field(person):
    address = f"/models/{person.api.model(case_data('aircraft'))}/results"
    response = person.pages.get(address, params={"mission_time": "8,760"})
    assert response.status_code == 422
    assert "8760 or 8.760" in texts(response.text, "//p[@id='mission_time-note']")[0]
    assert 'value="8,760"' in response.text


def test_a_draft_has_no_figure_but_a_link_to_what_it_lacks(person):
    model = person.api.model(document(gate("T", "or", "a", "b"), event("a", 0.5), event("b")))
    assert "1 problem to mend" in person.pages.finished(f"/models/{model}/headline")
    page = person.pages.finished(f"/models/{model}/results")
    assert texts(page, "//a[@data-select='b']") == ['Node "b": the event has no probability.']


def test_tables_download_in_full_precision_and_names_stay_text(person):
    name = "=SUM(A1)"
    data = document(
        gate("T", "or", name, "b"), event(name, fuzzy(0.1, 0.2, 0.4)), event("b", 1 / 3)
    )
    address = f"/models/{person.api.model(data)}/results"
    person.pages.finished(address)

    def rows(part):
        content = person.pages.get(f"{address}/{part}.csv").content.decode("utf-8-sig")
        return list(csv.DictReader(io.StringIO(content)))

    second = rows("importance")[1]
    assert (second["id"], float(second["birnbaum"])) == (f"'{name}", close(2 / 3))
    assert float(rows("band")[0]["high"]) == close(0.6)
    assert person.pages.get(f"{address}/band.svg").text.startswith("<svg")
