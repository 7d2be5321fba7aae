"""Puts the sections together."""

from collections.abc import Callable, Iterator
from importlib.metadata import version

from app.errors import AlphacutError
from app.report.answers import Answers, absent_sections
from app.report.document import Block, Report, Section
from app.report.sections import diagram, fmea, inputs, methods, panels, results, summary, varying
from app.report.sections.cut_sets import cut_sets
from app.report.sections.scenarios import scenarios
from app.report.subject import TITLES, SectionKey, Subject
from app.report.wording import moment, refusal

_WRITERS: dict[SectionKey, Callable[[Subject, Answers], Iterator[Block]]] = {
    "diagram": diagram.diagram,
    "inputs": inputs.inputs,
    "panels": panels.panels,
    "results": results.results,
    "bands": results.bands,
    "rankings": results.rankings,
    "cut_sets": cut_sets,
    "lifetime": varying.lifetime,
    "uncertainty": varying.uncertainty,
    "scenarios": scenarios,
    "fmea": fmea.fmea,
    "methods": methods.methods,
}


def compose(subject: Subject, answers: Answers, progress: Callable[[str], None]) -> Report:
    absent, sections = absent_sections(subject), []
    for key in _WRITERS:
        if key not in absent:
            progress(f"Writing the section {TITLES[key]}")
            sections.append(_section(key, _WRITERS[key](subject, answers)))
    if "summary" not in absent:
        sections.insert(0, _section("summary", summary.summary(subject, answers, sections[:])))
    origin, model, program = subject.origin, subject.model, f"Alphacut {version('alphacut')}"
    return Report(
        title=model.name or "Untitled model",
        kind="Fault tree analysis" if model.is_fault_tree else "Bayesian network analysis",
        facts=_facts(subject, program),
        stamp=f"Revision {origin.revision} · digest {origin.digest[:12]} · {program}",
        made_at=origin.made_at,
        sections=sections,
    )


def _section(key: SectionKey, written: Iterator[Block]) -> Section:
    blocks: list[Block] = []
    try:
        for block in written:
            blocks.append(block)
    except AlphacutError as error:
        blocks.append(refusal("The rest of this section" if blocks else "This section", error))
    return Section(key, TITLES[key], blocks)


def _facts(subject: Subject, program: str) -> list[tuple[str, str]]:
    origin = subject.origin
    revision = f"{origin.revision}" + f", “{origin.revision_name}”" * bool(origin.revision_name)
    if origin.revision != origin.latest_revision:
        revision += f" (the latest is {origin.latest_revision})"
    facts = [
        ("Project", origin.project),
        ("Revision", revision),
        ("Revision saved", f"{moment(origin.saved_at)} by {origin.author}"),
        ("Model digest", origin.digest),
        ("Report made", f"{moment(origin.made_at)} by {origin.made_by}"),
        ("Program", program),
    ]
    if subject.options.anonymous:
        facts.append(("Experts", "Anonymous. Their names and comments are withheld."))
    return [*facts, *(("Caution", text) for text in subject.model.cautions)]
