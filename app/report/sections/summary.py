"""The main figures, all warnings, and what the report leaves out."""

from collections import Counter
from collections.abc import Iterator, Sequence

from app.analysis.rankings import places
from app.drawing.estimates import estimate_text
from app.drawing.figures import figure
from app.errors import counted
from app.model.common_causes import expanded
from app.report.answers import Answers, UnansweredError, absent_sections
from app.report.document import Block, Cell, Paragraph, Readouts, Section, Table
from app.report.sections.cut_sets import count_text
from app.report.sections.results import question_facts
from app.report.subject import TITLES, Subject
from app.report.wording import ACCURACY, headline, notes, refusal

_LEADERS = 3


def summary(subject: Subject, answers: Answers, sections: Sequence[Section]) -> Iterator[Block]:
    model = subject.model
    if model.description:
        yield Paragraph(model.description)
    counts = Counter(node.kind for node in model.nodes)
    size = ", ".join(counted(counts[k], k) for k in ("event", "gate", "table") if counts[k])
    facts: list[Sequence[Cell]] = [("Model", size or "No nodes")]
    try:
        result = answers.result("results")
        own = list(notes(result))
        yield Readouts(headline(result))
        facts += question_facts(model, result)
    except UnansweredError as error:
        own = [refusal("The probability of the top event", error)]
    yield from own
    yield Table("", (), [*facts, *_findings(subject, answers)], "Summary")
    said = {one.text for one in own}
    warned = [(one.title, text) for one in sections for text in one.warnings if text not in said]
    if warned:
        yield Table("Notes and limits", ("Section", "Note"), warned, "Summary", printed=30)
    if absent := [(TITLES[key], why) for key, why in absent_sections(subject).items()]:
        yield Table("Not in this report", ("Section", "Reason"), absent, "Summary")


def _findings(subject: Subject, answers: Answers) -> Iterator[tuple[str, str]]:
    if answers.has("bands") and (band := (result := answers.result("bands")).band):
        ends = f"{figure(band[0].low)} to {figure(band[0].high)}"
        yield "Band at α = 0", f"{ends} ({ACCURACY[result.accuracy['band']]})"
    if answers.has("lifetime") and (life := answers.result("lifetime").lifetime) and life.pfd_avg:
        sil = "" if life.sil is None else f", in the range of SIL {life.sil}" if life.sil else ""
        yield "PFDavg", f"{figure(life.pfd_avg)} ({ACCURACY[life.accuracy['pfd_avg']]}){sil}"
    if answers.has("uncertainty") and (spread := answers.result("uncertainty").uncertainty):
        low, high = (estimate_text(p.value, p.interval) for p in map(spread.percentile, (5, 95)))
        yield "5th to 95th percentile", f"≈ {low} to {high} ({ACCURACY['sampled']})"
    if answers.has("cut_sets") and (sets := answers.result("cut_sets").cut_sets):
        single = counted(len(sets.single_points), "single point")
        yield "Minimal cut sets", f"{count_text(sets.count)}, with {single} of failure"
    if answers.has("rankings") and (importance := answers.result("rankings").importance):
        by_id = expanded(subject.model).by_id
        ranks = places(importance, "fussell_vesely")
        leaders = list(ranks)[:_LEADERS]
        lines = [f"{figure(importance[n].fussell_vesely, 3)}: {by_id[n].title}" for n in leaders]
        if tied := list(ranks.values())[_LEADERS:].count(ranks[leaders[-1]]):
            lines[-1] += f", and {tied:,} more with this value"
        yield "Greatest Fussell-Vesely", "\n".join(lines)
