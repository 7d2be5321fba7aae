"""Users' text stays text."""

import pytest

from app.analysis.scenarios import Scenario
from app.report.anonymity import anonymous
from app.report.subject import ReportOptions, Subject
from tests.builders import event, gate, model
from tests.report.making import ORIGIN, made

MARKUP = [
    '#panic("x") $a^ *b* @c <d> ]',
    '</svg><script>alert(1)</script><img src="x">',
    "=SUM(1+1)",
    "<r><t>&</r>",
    "{{ 7 * 7 }} {% raw",
]
OTHERS = ["主泵故障", "משאבה ראשית", "فشل المضخة", "W" * 40_000, "a\x01b\x1b\u202ec\x85\uffff"]


@pytest.fixture(scope="module")
def files():
    texts = [*MARKUP, *OTHERS]
    events = [event(text[:60], 0.1, label=text[:999], description=text[:9000]) for text in texts]
    tree = model(gate("top", "or", *(one["id"] for one in events)), *events, name=MARKUP[1])
    return made(tree, scenarios=[(text, Scenario()) for text in (*MARKUP, OTHERS[3])])


@pytest.mark.parametrize("text", MARKUP)
def test_markup_is_shown(files, text):
    assert files.holding(text) == {"pdf", "html", "xlsx"}


def test_the_page_runs_nothing_and_asks_for_nothing(files):
    assert not files.page.xpath("//script | //img | //link | //image | //*[@src]")
    assert all(address.startswith("#") for address in files.page.xpath("//@href"))
    assert b"url(" not in files.html


def test_the_workbook_has_no_formula(files):
    assert "<f>" not in files.workbook_source
    assert [row["Id"] for row in files.table("Events", "Id")][:8] == [*MARKUP, *OTHERS[:3]]


def test_controls_and_long_texts_are_marked(files):
    assert files.holding("a\ufffdb\ufffd\ufffdc") >= {"html", "xlsx"}
    assert files.holding("W… [cut short:") == {"pdf", "html", "xlsx"}


def test_a_verdict_without_a_record_shows_its_figures():
    verdict = {"type": "possibility", "points": [0.1, 0.2, 0.3, 0.45], "score": 0.265}
    found = made(model(event("a", verdict)), "inputs")
    assert found.holding("(0.1, 0.2, 0.3, 0.45), score 0.265") == {"pdf", "html", "xlsx"}


def test_short_and_reversed_names_are_withheld():
    told = event("a", 0.1, label="Quenzer, Ottilie", description="Dr Li and 山田さん saw it")
    tree = model(gate("top", "or", "a", "b"), told, event("b", 0.1, label="Li-ion cell"))
    subject = Subject(tree, ORIGIN, ReportOptions(anonymous=True))
    nodes = anonymous(subject, ["Wei Li", "山田 太郎", "Ottilie Quenzer"], "salt").model.by_id
    assert nodes["a"].label == "[withheld]"
    assert nodes["a"].description == "Dr [withheld] and [withheld]さん saw it"
    assert nodes["b"].label == "Li-ion cell"


def masked(*labels, **header):
    events = [event(f"e{place}", 0.1, label=label) for place, label in enumerate(labels)]
    tree = model(gate("top", "or", *(one["id"] for one in events)), *events, **header)
    subject = Subject(tree, ORIGIN, ReportOptions(anonymous=True))
    return anonymous(subject, ["Ann Spring", "Jörg Müller"], "salt")


@pytest.mark.parametrize(
    "text",
    ["A. Spring", "Spring, A.", "Spring et al", "according to Spring", "Joerg Mueller", "J.Muller"],
)
def test_a_word_that_can_only_mean_the_expert_is_withheld_in_a_label(text):
    found = masked(f"Leak ({text})")
    assert (found.model.by_id["e0"].label, found.possible_names) == ("Leak ([withheld])", [])


def test_a_word_that_could_be_a_part_stays_and_is_pointed_out():
    labels = ["Loss of a spring", "Leak (Müller)", "Offspring"]
    found = masked(*labels, name="Spring study", cautions=["Müller doubts it."])
    assert [node.label for node in found.model.nodes[1:]] == labels
    assert sorted(found.possible_names) == ["Leak (Müller)", "Loss of a spring", "Spring study"]
    assert found.model.cautions == ("[withheld] doubts it.",)


def test_the_summary_owns_up_to_ties_and_to_what_a_noisy_gate_hides():
    top = gate("top", "noisy_or", *"abcde", weights=[0.5] * 5)
    found = made(
        model(top, *(event(name, 0.1) for name in "abcde")), "summary", "rankings", "cut_sets"
    )
    assert found.holding(": c, and 2 more with this value") == {"pdf", "html", "xlsx"}
    assert found.holding("is not among the single points of failure") == {"pdf", "html", "xlsx"}


def test_a_tab_keeps_figures_apart_in_the_pdf():
    found = made(model(event("a", 0.1, description="0.25\t75")), "inputs")
    assert "0.25 75" in found.pages[-1].extract_text()
