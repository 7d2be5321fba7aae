"""The work of a report. Each analysis runs by itself, so that one past a limit stops no other."""

import io
import zipfile
from collections.abc import Callable
from typing import Any

from app.analysis.options import Options
from app.analysis.scenarios import Scenario
from app.errors import AlphacutError, InvalidInputError, LimitError
from app.report.answers import ANALYSES, MOST_SCENARIOS, Answers, absent_sections
from app.report.subject import SectionKey, Subject
from app.services.jobs import design_work, work
from app.services.jobs.sandbox import Call
from app.services.jobs.stages import Run, WithFile
from app.services.jobs.work import Progress

_TOO_LARGE = "It needs an exact analysis, for which the model is too large."
_MOST_POSSIBLE_NAMES = 100


def analysed(
    run: Run, subject: Subject, experts: list[str], salt: str, seconds: float
) -> tuple[Subject, Answers]:
    """Runs in the worker, and leaves all heavy work to `run`, which allows so many seconds."""
    subject, wanted = run(Call(prepared, (subject, experts, salt)))
    asking = _Asking(run, subject, seconds)
    if wanted - {"inputs", "panels"}:
        asking.probability()
    if wanted & {"diagram", "results"} and subject.model.is_fault_tree:
        asking.exactly("gates", work.overview)
    is_network = not subject.model.is_fault_tree
    if "scenarios" in wanted or (wanted & {"diagram", "results"} and is_network):
        (asking.ask if is_network else asking.exactly)("marginals", work.posteriors, Scenario())
    for key in filter(wanted.__contains__, ANALYSES):
        asking.exactly(key, work.analysis, ANALYSES[key])
    for place, (_, one) in enumerate(subject.scenarios[: MOST_SCENARIOS * ("scenarios" in wanted)]):
        asking.scenario(f"scenario {place}", one)
    for place, sheet in enumerate(subject.worksheets if "fmea" in wanted else ()):
        if sheet.events:
            asked = design_work.asked_of_tree(subject.model, sheet.entries, sheet.events)
            asking.exactly(f"worksheet {place}", design_work.worksheet, asked)
    return subject, asking.answers


class _Asking:
    def __init__(self, run: Run, subject: Subject, seconds: float) -> None:
        self._run, self._model, self._is_too_large = run, subject.model, False
        self._seconds, self.answers = seconds, Answers(cautions=subject.model.cautions)

    def ask(self, name: str, function: Callable[..., Any], *arguments: object) -> bool:
        """False if it passed a limit."""
        found: dict[str, Any] | AlphacutError
        try:
            found = self._run(Call(function, (self._model, *arguments)))
        except (InvalidInputError, LimitError) as error:
            found = error
        self.answers.found[name] = found
        return not isinstance(found, LimitError)

    def probability(self) -> None:
        self._is_too_large = not self.ask(
            "results", work.analysis, Options(time_limit=self._seconds)
        )
        if self.answers.has("results"):
            self._is_too_large = "sampling" in self.answers.data("results")

    def exactly(self, name: str, function: Callable[..., Any], *arguments: object) -> None:
        """Does not wait again for what the probability alone has shown to be hopeless."""
        if self._is_too_large:
            self.answers.found[name] = LimitError(_TOO_LARGE)
        else:
            self.ask(name, function, *arguments)

    def scenario(self, name: str, scenario: Scenario) -> None:
        """With every node's probability, or else with the top's alone."""
        if not (self.answers.has("marginals") and self.ask(name, work.posteriors, scenario)):
            self.ask(name, work.analysis, Options(**dict(scenario), time_limit=self._seconds))


def prepared(
    progress: Progress, subject: Subject, experts: list[str], salt: str
) -> tuple[Subject, set[SectionKey]]:
    from app.report.anonymity import anonymous

    progress("Gathering the inputs")
    if subject.options.anonymous:
        subject = anonymous(subject, experts, salt)
    return subject, set(subject.options.sections) - set(absent_sections(subject))


def written(progress: Progress, subject: Subject, answers: Answers) -> WithFile:
    from app.report.composing import compose
    from app.report.html import write_html
    from app.report.pdf import write_pdf
    from app.report.workbook import write_workbook

    report, packed = compose(subject, answers, progress), io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as files:
        for ending, stage, write in (
            ("html", "Writing the web page", write_html),
            ("xlsx", "Writing the workbook", write_workbook),
            ("pdf", "Setting the PDF", write_pdf),
        ):
            progress(stage)
            files.writestr(ending, write(report))
    notes = {text: f"{one.title}: {text}" for one in report.sections[::-1] for text in one.warnings}
    facts = {
        "name": report.title,
        "sections": [section.key for section in report.sections],
        "anonymous": subject.options.anonymous,
        "notes": list(notes.values())[::-1],
        "possible_names": subject.possible_names[:_MOST_POSSIBLE_NAMES],
    }
    return WithFile(facts, packed.getvalue())
