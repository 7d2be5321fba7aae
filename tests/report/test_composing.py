"""What a report says of itself, of approximations, and of what it lacks."""

import math

import pytest

from app.analysis.options import Options
from app.analysis.run import analyze
from app.errors import LimitError
from app.formats.model_file import read_model_file
from app.model.parsing import parse_model
from app.report.sections import diagram
from app.resources import EXAMPLES
from tests.builders import event, gate, hopeless, model, table
from tests.report.making import ORIGIN, in_process, made, squeezed

ALL = {"pdf", "html", "xlsx"}
PAGES = {"pdf", "html"}
PAIR = model(gate("top", "or", "a", "b"), event("a", 0.1), event("b", 0.2))


def test_it_identifies_itself_on_every_page():
    files = made(PAIR, "results", "methods")
    for fact in (ORIGIN.digest, "2027-03-31 12:30 UTC by Pat", "Program Alphacut"):
        assert files.holding(fact) == ALL
    for number, page in enumerate(files.pages, start=1):
        text = squeezed(page.extract_text())
        assert "Revision7·digest0123456789ab" in text
        assert f"Page{number}of{len(files.pages)}" in text
    assert files.page.xpath("//nav//a/text()") == ["Results", "Methods"]
    assert files.holding("Binary decision diagram", "The tree is split") == ALL
    assert not files.holding("Onisawa") | files.holding("Birnbaum")


def test_a_caution_stands_whole_and_once_whatever_the_sections():
    caution = "Mind this. " * 40 + "Fire is left out."
    noted = model(gate("top", "not", "a"), event("a", 0.1), cautions=[caution])
    for sections in (["inputs"], ["summary", "diagram", "results", "rankings", "cut_sets"]):
        texts = made(noted, *sections).texts.values()
        assert [text.count("Fireisleftout.") for text in texts] == [1, 1, 1]


def test_approximations_keep_their_labels_and_notes():
    trip = read_model_file((EXAMPLES / "overpressure-trip.json").read_bytes())
    files = made(trip, "summary", "inputs", "bands", "lifetime", "uncertainty")
    notes = analyze(trip, Options(alpha_levels=11, lifetime=True, uncertainty=True)).notes
    assert notes
    for text in (*notes, "approximate: inner", "approximate: sampled", "numerical"):
        assert files.holding(text) == ALL
    assert ["Band (approximate: inner)", "", "", "", ""] in files.sheets["Band"]
    # Just before a yearly test, at the mean rate and with β = 0.1.
    events = files.table("Common causes", "Group")
    assert math.isclose(events[-1]["Probability of each"], -0.1 * math.expm1(-2e-6 * 8760))
    assert files.holding("Rankings", "It was not chosen.") == ALL


def test_a_draft_says_what_it_lacks():
    files = made(model(gate("top", "or", "a", "b"), event("a", 0.1), event("b")))
    assert files.holding('could not be computed. Node "b": the event has no probability.') == ALL
    assert [row["Given as"] for row in files.table("Events", "Id")] == ["0.1", "missing"]
    assert files.holding("Sheet 1 of 1") == PAGES


def test_an_empty_model_and_a_network_without_a_top():
    assert made(parse_model({"format": 1, "nodes": []})).holding("No nodes") == ALL
    states = [f"s{number}" for number in range(10)]
    files = made(model(table("t", states, [[0.1] * 10]), top=None))
    assert [row["Probability"] for row in files.table("Tables", "State")] == [0.1] * 10
    assert len(files.table("Results", "Node")) == 10


def test_an_analysis_past_a_limit_stops_no_other():
    def run(call):
        if getattr(call.arguments[-1], "importance", False):
            raise LimitError("The work was stopped at its time limit.")
        return in_process(call)

    files = made(PAIR, "rankings", "cut_sets", run=run)
    assert files.holding("could not be computed. The work was stopped at its time limit.") == ALL
    assert [row["Events"] for row in files.table("Cut sets", "Rank")] == ["b", "a"]


@pytest.mark.slow
def test_a_tree_too_large_for_exact_analysis():
    files = made(parse_model(hopeless()), "summary", "results", "rankings", seconds=3)
    for text in ("approximate: sampled", "approximate: outer", "is certain to lie between"):
        assert files.holding(text) == ALL
    assert files.holding("It needs an exact analysis") == ALL


def test_what_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(diagram, "MOST_TREE_SHEETS", 1)
    names = [f"e{number}" for number in range(60)]
    wide = model(gate("top", "atleast", *names, min=2), *(event(name, 0.01) for name in names))
    files = made(wide, "diagram", "cut_sets")
    assert files.holding("The diagram is cut short after 1 sheet") == ALL
    assert files.holding("ends after the 1,000 most probable of 1,770.") == ALL
    assert files.holding("The first 50 of 1,000 rows; the workbook has all.") == PAGES
    assert len(files.table("Cut sets", "Rank")) == 1000
