import io
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import text

from tests.api.test_models import problem
from tests.builders import document, event, fuzzy, gate, table
from tests.reference import CASES, case_data, close
from tests.visitor import Api
from tests.worked import assert_holds

PAIR = document(
    gate("top", "or", "a", "b", label="No flow"), event("a", label="Pump"), event("b", 0.5)
)


def onisawa(score):
    return 10 ** (-2.301 * ((1 - score) / score) ** (1 / 3))


class Facilitator:
    def __init__(self, api, data=PAIR, **panel):
        self.api, self.project = api, api.project()
        self.model_id = api.model(data, self.project)
        self.model = f"/models/{self.model_id}"
        body = {"name": "Panel", "model_id": self.model_id, **panel}
        self.address = f"/panels/{api.made(f'/projects/{self.project}/panels', body)['id']}"

    def get(self, path="", **query):
        return self.api.get(self.address + path, params=query).json()

    def send(self, method, path="", body=None, **query):
        return self.api.follow(
            self.api.request(method, self.address + path, json=body, params=query)
        )

    def sheet(self, subject, content, **fields):
        files = {"file": ("sheet", content)}
        return self.api.post(f"{self.address}/{subject}/imports", files=files, data=fields)

    def seat(self, **weights):
        self.send("PATCH", body={"weighting": "direct"})
        made = (self.send("POST", "/experts", {"name": n, "weight": w}) for n, w in weights.items())
        return [response.json()["id"] for response in made]

    def rate(self, event_id, **answers):
        ratings = [{"event": event_id, "expert": name, "answer": a} for name, a in answers.items()]
        return self.send("PATCH", "/ratings", ratings)

    def expert(self, site, expert_id):
        return site.enter_context(
            Api(site.url, self.api.made(f"/experts/{expert_id}/link", None)["token"])
        )

    def probability(self, **query):
        return self.api.follow(self.api.post(f"{self.model}/analyses", params=query)).json()[
            "probability"
        ]


@pytest.fixture
def panel(api):
    return Facilitator(api)


def test_the_worked_case_by_import_and_as_the_shipped_example(api):
    panel = Facilitator(api, case_data("aircraft"))
    for subject in ("experts", "ratings"):
        assert panel.sheet(subject, (CASES / f"panel-{subject}.csv").read_bytes()).json()["stored"]
    assert_holds(panel.get("/results"), case_data("panel.expected"))

    project = api.project()
    api.made(f"/projects/{project}/examples", {"example": "aircraft-structure"})
    (shipped,) = api.get(f"/projects/{project}/panels").json()["items"]
    assert "synthetic" in shipped["description"]
    assert_holds(api.get(f"/panels/{shipped['id']}/results").json(), case_data("panel.expected"))


def test_the_method_is_stored_and_gives_the_published_figure(panel):
    panel.seat(A=1, B=1, C=1, D=1, E=1)
    panel.rate("a", A="M", B="MH", C="MH", D="VH", E="M")
    panel.send("PATCH", body={"method": {"aggregation": "similarity", "beta": 0}})
    results = panel.get("/results")
    assert results["method"] == {"aggregation": "similarity", "beta": 0, "score": "centre"}
    assert results["events"]["a"]["probability"] == pytest.approx(0.0120176, rel=1e-5)


def test_a_criterion_can_be_switched_off_and_a_missing_one_is_a_problem(panel):
    attributes = {"education": "phd", "position": "Engineer", "experience": 12}
    panel.send("POST", "/experts", {"name": "A", "attributes": attributes})
    panel.send(
        "POST", "/experts", {"name": "B", "attributes": attributes | {"education": "Diploma"}}
    )
    assert "Age is missing" in panel.get("/results")["problems"][0]["message"]
    problem(panel.send("POST", "/rounds/1/close"), 422)
    scoring = panel.get()["scoring"]
    scoring["criteria"][3]["enabled"] = False
    panel.send("PATCH", body={"scoring": scoring})
    assert panel.get("/results")["weights"] == {"A": close(11 / 18), "B": close(7 / 18)}
    problem(panel.send("POST", "/experts", {"name": "C", "attributes": {"education": "x"}}), 422)
    problem(panel.send("POST", "/experts", {"name": " a "}), 409)


def test_a_change_to_a_set_up_that_was_not_seen_is_refused(panel, api):
    stale = {"If-Match": api.get(panel.address).headers["ETag"]}
    [expert] = panel.seat(A=1)
    for method, address, body in [
        ("PATCH", panel.address, {"name": "Late"}),
        ("PUT", f"{panel.address}/questions", {"a": "term"}),
        ("PUT", f"/experts/{expert}", {"name": "B", "weight": 1}),
    ]:
        problem(api.request(method, address, json=body, headers=stale), 412)
        fresh = {"If-Match": api.get(panel.address).headers["ETag"]}
        assert api.request(method, address, json=body, headers=fresh).status_code == 200
    assert panel.get("/experts")["items"] == [api.get(f"/experts/{expert}").json()]


def test_only_the_verdicts_that_were_read_are_applied(panel):
    panel.seat(A=1)
    panel.rate("a", A="M")
    read = panel.get("/results")["digest"]
    panel.rate("a", A="H")
    problem(panel.send("POST", "/apply", {"digest": read}), 409)
    assert panel.send("POST", "/apply", {"digest": panel.get("/results")["digest"]}).is_success


def test_applying_records_the_ratings_and_later_ones_change_nothing(panel, api):
    panel.seat(A=1)
    panel.rate("a", A="M")
    applied = panel.send("POST", "/apply").json()
    assert [left["node"] for left in applied["left_out"]] == ["b"]
    assert panel.probability() == close(1 - 0.5 * (1 - onisawa(0.5)))

    panel.rate("a", A="H")
    api.delete(panel.address)
    exported = api.get(panel.model).json()
    record = exported["nodes"][1]["probability"]["source"]
    assert (record["round"], record["verdict"]["raters"][0]["answer"]["term"]) == (1, "M")
    assert api.analyze(api.model(exported)).json()["probability"] == panel.probability()


def test_ranges_of_reliability_are_averaged_without_onisawa(api):
    panel = Facilitator(api, questions={"a": "reliability"})
    panel.seat(A=3, B=1)
    problem(panel.rate("a", A="0.9 to 0.98", B="H"), 422)
    assert panel.get("/ratings")["total"] == 0
    panel.rate("a", A="0.9 to 0.98", B={"kind": "probability", "low": 0.1, "high": 0.3})
    problem(panel.send("PUT", "/questions", {"a": "term"}), 422)
    panel.send("POST", "/apply")
    source = api.get(panel.model).json()["nodes"][1]["probability"]
    assert (source["type"], source["points"]) == ("fuzzy", pytest.approx([0.04, 0.095, 0.15]))
    assert source["source"]["panel"] == "Panel"


def test_ratings_follow_a_rename_and_a_deleted_event_is_left_out(panel, api):
    panel.seat(A=1)
    panel.rate("a", A="M")
    panel.rate("b", A="L")
    panel.send("POST", "/rounds/1/close")
    edits = [
        {"op": "delete_node", "id": "b"},
        {"op": "rename_node", "id": "a", "new_id": "pump"},
        {"op": "add_node", "node": event("b", 0), "parent": "top"},
    ]
    api.post(f"{panel.model}/edits", json={"base_revision": 1, "edits": edits})
    assert list(panel.get("/results")["events"]) == ["pump", "b (deleted)"]
    assert len(panel.send("POST", "/apply").json()["left_out"]) == 1
    assert panel.probability() == close(onisawa(0.5))


def test_an_expert_sees_only_their_own_and_then_the_anonymous_spread(site, panel):
    ann, ben = (panel.expert(site, each) for each in panel.seat(Annabel=2, Benedict=1))
    item = ann.get("/questionnaire").json()["items"][0]
    assert (item["label"], item["place"]) == ("Pump", ["No flow"])
    answer = f"/questionnaire/{item['key']}"
    ann.patch(answer, json={"round": 1, "answer": "very high", "comment": "I saw it fail"})
    ben.patch(answer, json={"round": 1, "comment": "Unsure"})
    assert ben.patch(answer, json={"round": 1, "answer": "L"}).json()["comment"] == "Unsure"
    assert [seat["answered"] for seat in panel.get()["experts"]] == [1, 1]

    panel.send("POST", "/rounds/1/close")
    frozen = panel.get("/results")
    problem(ben.patch(answer, json={"round": 1, "answer": "H"}), 409)
    problem(panel.rate("a", Annabel="L"), 409)
    problem(panel.send("PATCH", body={"weighting": "equal"}), 409)
    panel.send("POST", "/rounds")
    problem(ben.patch(answer, json={"round": 1, "answer": "H"}), 409)
    seen = ben.get("/questionnaire")
    assert not [secret for secret in ("Annabel", "I saw it") if secret in seen.text]
    item = seen.json()["items"][0]
    assert (item["answer"], item["last_round"]["own"]["term"]) == (None, "L")
    assert {term for term, count in item["last_round"]["spread"]["terms"].items() if count} == {
        "L",
        "VH",
    }

    panel.send(
        "PATCH", body={"weighting": "equal", "scale": panel.api.get("/scales").json()["items"][1]}
    )
    assert panel.get("/results", round=1) == frozen


def test_answers_can_be_carried_into_the_next_round_but_not_onto_another_scale(panel):
    panel.seat(A=1)
    panel.rate("a", A="L")
    panel.send("POST", "/rounds/1/close")
    panel.send("POST", "/rounds", {"carry_over": True})
    assert panel.get("/results")["events"]["a"]["score"] == close(0.2)
    problem(panel.send("PATCH", body={"scale": panel.api.get("/scales").json()["items"][1]}), 409)


def test_a_link_ends_by_time_by_revoking_by_a_new_one_and_with_its_expert(site, panel, api):
    seats = panel.seat(A=1, B=1, C=1, D=1, E=1)
    links = [panel.expert(site, seat) for seat in seats]
    panel.rate("a", D="H")
    with site.context.transaction() as db:
        db.execute(
            text("UPDATE panel_experts SET link_expires_at = now() WHERE id = :id"),
            {"id": seats[0]},
        )
    api.delete(f"/experts/{seats[1]}/link")
    api.post(f"/experts/{seats[2]}/link")
    api.delete(f"/experts/{seats[3]}")
    assert [link.get("/questionnaire").status_code for link in links] == [404] * 4 + [200]
    assert panel.get("/ratings")["total"] == 0
    panel.seat(D=1)
    assert panel.get("/ratings")["total"] == 1


def test_answers_given_while_the_round_closes_are_in_it_or_refused(site, panel):
    experts = [panel.expert(site, seat) for seat in panel.seat(**{f"X{n}": 1 for n in range(12)})]
    key = panel.get()["questions"][0]["key"]
    with ThreadPoolExecutor(13) as pool:
        calls = [
            pool.submit(one.patch, f"/questionnaire/{key}", json={"round": 1, "answer": "M"})
            for one in experts[:6]
        ]
        pool.submit(panel.send, "POST", "/rounds/1/close")
        calls += [
            pool.submit(one.patch, f"/questionnaire/{key}", json={"round": 1, "answer": "M"})
            for one in experts[6:]
        ]
    statuses = [call.result().status_code for call in calls]
    assert set(statuses) <= {200, 409}
    assert panel.get("/ratings")["total"] == statuses.count(200)


def test_leaving_each_expert_out(api):
    panel = Facilitator(api, document(gate("top", "or", "a", "b"), event("a"), event("b")))
    panel.seat(A=1, B=1)
    panel.rate("a", A="L", B="H")
    panel.rate("b", A="M")
    influence = panel.send("POST", "/influence").json()
    b = onisawa(0.5)
    for standpoint, a, ranks in [
        (influence["whole"], onisawa(0.5), {"a": 1, "b": 1}),
        (influence["without"]["A"], onisawa(0.8), {"a": 1, "b": 2}),
        (influence["without"]["B"], onisawa(0.2), {"a": 2, "b": 1}),
    ]:
        assert (standpoint["probability"], standpoint["ranks"]) == (close(a + b - a * b), ranks)
    assert (influence["without"]["A"]["kept"], influence["without"]["B"]["kept"]) == (["b"], [])


def test_an_import_is_previewed_and_all_or_nothing(panel):
    good = "Ratings\n\nEvent;Ann;Bo\nPump;very low;H\nb;M;\n".encode("utf-16")
    preview = panel.sheet("ratings", good, preview=True).json()
    assert (len(preview["rows"]), preview["stored"], panel.get()["experts"]) == (3, False, [])
    refusal = problem(panel.sheet("ratings", b"Event,Ann\na,L\nb,enormous"), 422)
    assert (refusal["errors"][0]["field"], panel.get()["experts"]) == ("B3", [])
    assert panel.sheet("ratings", good, digest=preview["digest"]).json()["stored"]

    other = panel.sheet("ratings", b"Event,Ann\na,H", preview=True).json()
    panel.rate("a", Ann="M")
    problem(panel.sheet("ratings", b"Event,Ann\na,H", digest=other["digest"]), 409)
    late = panel.sheet("ratings", b"Event,Ann\na,H", preview=True).json()
    assert (late["stored"], late["rows"][0][3]) == (False, "M")


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_templates_read_back_and_hold_no_formula(api, ending):
    panel = Facilitator(api, document(gate("top", "or", "=1+1"), event("=1+1", 0.5, label="@x")))
    panel.seat(**{"-Ann": 2})
    panel.rate("=1+1", **{"-Ann": "ML"})
    before = panel.get("/results")
    for subject in ("experts", "ratings"):
        content = api.get(f"{panel.address}/{subject}.{ending}").content
        if ending == "xlsx":
            assert b"<f>" not in zipfile.ZipFile(io.BytesIO(content)).read(
                "xl/worksheets/sheet1.xml"
            )
        assert panel.sheet(subject, content).json()["stored"]
    assert panel.get("/results") == before


def test_probabilities_from_a_sheet_make_one_revision(panel, api, person):
    address = f"{panel.model}/probabilities/imports"
    cells = "Event\tProbability\tSource\nPump\t0,1 %\tHandbook\nb\t\t\n"
    assert not api.post(address, data={"text": cells, "preview": True}).json()["stored"]
    problem(api.post(address, data={"text": cells + "top\t0.5\t\n"}), 422)
    assert api.get(panel.model).json()["nodes"][1] == {"id": "a", "kind": "event", "label": "Pump"}
    api.post(address, data={"text": cells})
    assert api.get(panel.model).json()["nodes"][1]["reference"] == "Handbook"
    assert panel.probability() == close(0.5005)


def test_the_downloaded_table_of_events_imports_without_a_change(api, person):
    project = api.project()
    model = (
        f"/models/{api.made(f'/projects/{project}/examples', {'example': 'cooling-water'})['id']}"
    )
    files = {"file": ("events.csv", person.pages.get(f"{model}/events.csv").content)}
    assert "of which 0 change" in api.post(f"{model}/probabilities/imports", files=files).text


def test_a_table_is_rated_only_in_a_failed_state_which_the_expert_is_told(site, api):
    states, band = ["ok", "leaks"], fuzzy(0.01, 0.02, 0.03)
    data = document(
        table("seal", states, [[1, 0], ["rest", band]], ["heat"], failed=["leaks"]),
        event("heat", 0.5, label="Heat"),
        table("pipe", states, [[fuzzy(0.97, 0.98, 0.99), "rest"]], failed=["leaks"]),
    )
    panel = Facilitator(api, data)
    problem(panel.send("PUT", "/questions", {"pipe": "reliability"}), 422)
    items = panel.expert(site, *panel.seat(A=1)).get("/questionnaire").json()["items"]
    assert [item["subject"] for item in items] == [
        'The state "leaks", given that Heat is failed',
        "",
    ]


def test_a_removed_expert_s_answers_cannot_come_back_on_another_scale(panel, api):
    (seat,) = panel.seat(A=1)
    panel.rate("a", A="L")
    api.delete(f"/experts/{seat}")
    problem(panel.send("PATCH", body={"scale": api.get("/scales").json()["items"][1]}), 409)
    problem(panel.send("PUT", "/questions", {"a": "probability"}), 422)


def test_the_experts_sheet_goes_back_in_after_a_criterion_is_deleted(panel, api):
    attributes = {"education": "phd", "position": "Engineer", "experience": 12, "age": 40}
    panel.send("POST", "/experts", {"name": "A", "attributes": attributes})
    panel.send("PATCH", body={"scoring": {"criteria": panel.get()["scoring"]["criteria"][:2]}})
    assert panel.sheet("experts", api.get(f"{panel.address}/experts.csv").content).json()["stored"]


def test_the_experts_names_tell_the_code_page_of_a_sheet(panel):
    panel.seat(Ян=1, Юля=1)
    assert panel.sheet("ratings", "event,Ян,Юля\na,L,H".encode("cp1251")).json()["stored"]
    assert {rating["expert"] for rating in panel.get("/ratings")["items"]} == {"Ян", "Юля"}
