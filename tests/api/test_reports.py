"""Reports from the server, with panels and worksheets behind them."""

from uuid import UUID

import pytest

from app.drawing.figures import figure
from app.services.documents import votes
from app.services.panels import experts, panels, results, sheets
from app.services.panels.state import open_panel
from app.services.uploads import Upload
from tests.builders import document, event, hopeless
from tests.reference import CASES, PUBLIC_DATA, case_data, close, needs_public_data
from tests.report.making import Files, squeezed

ALL = {"pdf", "html", "xlsx"}
PAGES = {"pdf", "html"}
NAMES = {"E1": "Ottilie Quenzer", "E2": "Bartholomew Zuk", "E3": "yv@plant.example", "E4": "王小明"}
COMMENT = "As I saw at my last employer"
SECTIONS = ["summary", "diagram", "inputs", "panels", "scenarios", "fmea", "methods"]


def report(api, model_id, revision=None, **options):
    query = {"revision": revision} if revision else {}
    reply = api.follow(api.post(f"/models/{model_id}/reports", json=options, params=query))
    assert reply.status_code == 201, reply.text
    assert api.get(api.base_url.join(reply.headers["Location"])).json() == reply.json()
    files = {ending: api.get(f"/reports/{reply.json()['id']}/report.{ending}") for ending in ALL}
    assert files["pdf"].headers["content-type"] == "application/pdf"
    assert files["html"].headers["content-disposition"].endswith(".html")
    return reply.json(), Files(**{ending: file.content for ending, file in files.items()})


def renamed(sheet):
    text = (CASES / sheet).read_text()
    for code, name in NAMES.items():
        text = text.replace(f",{code}", f",{name}").replace(f"\n{code},", f"\n{name},")
    return Upload(text)


@pytest.fixture(scope="module")
def rated(site):
    """The aircraft with its panel and a worksheet. The experts' names are in other texts too."""
    person = site.person("Ottilie Quenzer")
    api, asking, data = person.api, (site.context, person.actor), case_data("aircraft")
    data["nodes"][0]["reference"] = "Letter of Dr Zuk, b.z@lab.example"
    project = api.project()
    model_id = api.model(data, project)
    panel = panels.create_panel(*asking, UUID(project), UUID(model_id), "Quenzer's panel").id
    sheets.import_experts(*asking, panel, renamed("panel-experts.csv"))
    sheets.import_ratings(*asking, panel, renamed("panel-ratings.csv"))
    results.apply_panel(*asking, panel)

    applied = api.get(f"/models/{model_id}")
    data = applied.json()
    first = next(node for node in data["nodes"] if node["id"] == "BE1")
    first["probability"]["source"]["comments"] = {"Ottilie Quenzer": COMMENT}
    foreign = {"type": "fuzzy", "points": [0.1, 0.2, 0.3], "source": {"by": "Ingeborg Wax"}}
    data["nodes"].append(
        event("bartholomew_zuk_guess", foreign, label="ottilie quenzer, Zuk’s aide")
    )
    api.put(f"/models/{model_id}", json=data, headers={"If-Match": applied.headers["ETag"]})
    scenario = {"name": "Zuk's case", "evidence": {"bartholomew_zuk_guess": "failed"}}
    api.made(f"/models/{model_id}/scenarios", scenario)

    files = {"file": ("fmea.csv", (CASES / "fmea.csv").read_bytes())}
    sheet = api.post(f"/projects/{project}/worksheets/imports", files=files).json()["id"]
    action = {"action": "Ask 王小明", "owner": "B. Zuk", "probability": 0.0}
    row = {"cause": "Asked", "severity": "panel", "event": "BE3"}
    edits = [
        {
            "op": "update",
            "key": "header",
            "fields": {"model_id": model_id, "panel_id": str(panel)},
        },
        {"op": "add", "type": "row", "key": "asked", "fields": row},
        {"op": "add", "type": "action", "parent": "asked", "fields": action},
    ]
    for revision, edit in enumerate(edits, start=1):
        body = {"base_revision": revision, "edits": [edit]}
        api.post(f"/worksheets/{sheet}/edits", json=body).raise_for_status()
    expert = open_panel(*asking, panel).round.experts[1]
    secret = experts.issue_link(*asking, expert.id, 1, "")[1].token
    votes.cast_vote(site.context, secret, UUID(sheet), "asked", "severity", "(6, 7, 8)")
    # A later change to the panel, which no report may show.
    sheets.import_ratings(*asking, panel, Upload("event,Ottilie Quenzer\nBE1,VH"))
    return api, model_id


def assert_panel_figures(files):
    expected = case_data("panel.expected")
    verdicts = {row["Event"]: row for row in files.table("Panels", "Event")}
    for name, own in expected["events"].items():
        assert verdicts[name]["Score"] == close(own["score"])
        assert verdicts[name]["Probability"] == close(own["probability"])
        assert files.holding(f"{own['score']:.6g}", figure(own["probability"])) >= PAGES
    weights = sorted(row["Least weight"] for row in files.table("Panels", "Expert"))
    assert weights == [close(weight) for weight in sorted(expected["weights"].values())]


def test_panels_and_worksheets(rated):
    _, files = report(*rated, sections=SECTIONS)
    assert_panel_figures(files)
    for text in (COMMENT, "Ingeborg Wax", "Letter of Dr Zuk", "severity Bartholomew Zuk (6, 7, 8)"):
        assert files.holding(text) == ALL
    rows = files.table("FMEA priorities", "Rank")
    for own in case_data("fmea.expected")["rows"]:
        row = rows[own["rank"] - 1]
        assert row["Title"].endswith(own["cause"])
        assert [row[f"RPN {end}"] for end in ("low", "middle", "high")] == own["rpn"]
        assert files.holding(own["cause"], *map(str, own["rpn"])) == PAGES


def test_anonymous_experts(rated):
    summary, files = report(*rated, sections=SECTIONS, anonymous=True)
    assert_panel_figures(files)
    assert files.table("FMEA votes", "Row")[0]["Expert"].startswith("Expert ")
    assert not [note for note in summary["notes"] if "could not" in note or "changed" in note]
    sources = [files.html.decode(), files.workbook_source, str(summary), *files.texts.values()]
    everything = squeezed("".join(sources)).lower()
    secrets = ["ottilie", "quenzer", "bartholomew", "zuk", "yv@", ".example", "王小明", "ingeborg"]
    for secret in (*secrets, squeezed(COMMENT).lower(), "professor", "ph.d"):
        assert secret not in everything


def test_an_earlier_revision(rated):
    summary, files = report(*rated, revision=1, sections=["results", "panels"])
    assert (summary["revision"], summary["sections"]) == (1, ["results"])
    expected = case_data("aircraft.expected")["probability"]
    assert files.table("Results", "Figure")[0]["Value"] == close(expected)
    assert files.holding("1 (the latest is 3)") == ALL


def test_progress_and_cancelling(api):
    reply = api.post(f"/models/{api.model(hopeless())}/reports", headers={"Prefer": "wait=0"})
    address = f"/reports/{reply.json()['id']}"
    assert reply.status_code == 202
    for part in ("", "/report.pdf"):
        assert api.get(address + part, headers={"Prefer": "wait=0"}).status_code == 202
    assert api.delete(f"/jobs/{reply.json()['id']}").status_code == 204
    assert "cancelled" in api.get(address).json()["detail"]


def test_refusals(api):
    address = f"/models/{api.model(document(event('a', 0.1)))}/reports"
    for sections in ([], ["appendix"]):
        assert api.post(address, json={"sections": sections}).status_code == 422
    assert api.post(address, params={"revision": 2}).status_code == 404


@pytest.mark.slow
@needs_public_data
def test_a_large_tree(api):
    files = {"file": ("edf9203.xml", (PUBLIC_DATA / "aralia" / "edf9203.xml").read_bytes())}
    imported = api.follow(api.post(f"/projects/{api.project()}/imports", files=files))
    summary, files = report(api, imported.json()["id"])
    assert not summary["notes"]
    assert len(set(files.page.xpath("//@data-node"))) == 837
