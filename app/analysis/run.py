"""The entry point: from a model and options to a result."""

import importlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from app.analysis import posterior
from app.analysis.conflicts import conflict
from app.analysis.estimates import sampled
from app.analysis.explanation import explanation
from app.analysis.in_time import Clock, exact_or_bounded
from app.analysis.minimal_sets import check_sets
from app.analysis.options import Options
from app.analysis.posterior import Posterior
from app.analysis.question import Question, complete_part, pose
from app.analysis.result import Result
from app.analysis.stages import Answers, Further, Progress, Stage, asked
from app.engines import patience
from app.errors import ImpossibleEvidenceError, InvalidInputError, LimitError, Problem
from app.model.document import Model

__all__ = ["analyze", "complete_part", "warm_up"]

CAN_BE_BOUNDED = " Asked for alone or with a time limit, the probability can be bounded."

Keep = Callable[[Result, list[str]], None]
"""Takes the result so far, and the keys that are still to come."""

_Hold = Callable[[Answers, list[Stage]], None]


def analyze(
    model: Model, options: Options, progress: Progress | None = None, keep: Keep | None = None
) -> Result:
    """`progress` is told the name of each stage as it starts.

    Not every stage can watch the clock. So under a time limit `keep` is given what there is before
    each of them, for a caller that has to stop the work from outside.
    """
    report = progress or (lambda stage: None)
    report("Checking the model")
    question, answers = pose(model, options), Answers()
    check_sets(question, options)
    _check_settings(options)
    stages = Further(answers, model, question, options, report).stages()

    def hold(found: Answers, coming: list[Stage]) -> None:
        if keep and options.time_limit and not options.exact_only:
            keep(_result(model, question, found), [key for one in coming for key in one.keys])

    if options.time_limit and _can_be_bounded(question, options):
        _add_what_fits(answers, stages, question, options, report, hold)
    else:
        with _naming_conflicts(question):
            _add_probabilities(answers, question, options, report)
        for done, stage in enumerate(stages):
            hold(answers, stages[done:])
            stage.add()
    return _result(model, question, answers)


def _result(model: Model, question: Question, answers: Answers) -> Result:
    return Result(
        top=question.top,
        target=question.target,
        evidence=question.evidence,
        interventions=question.interventions or None,
        mission_time=question.mission_time,
        accuracy=answers.accuracy,
        notes=tuple(dict.fromkeys([*model.cautions, *answers.notes])),
        **answers.fields,
    )


def warm_up() -> None:
    """Loads what the first analysis of a network would otherwise wait seconds for."""
    importlib.import_module("app.engines.network.inference")


def _check_settings(options: Options) -> None:
    for setting, needed in Options.SETTINGS.items():
        if getattr(options, setting) and not getattr(options, needed):
            message = f"The option {setting} needs the option {needed}."
            raise InvalidInputError(Problem(message, field=setting))


@contextmanager
def _naming_conflicts(question: Question) -> Iterator[None]:
    """Only for point values: a band or a trial says itself where the evidence is impossible."""
    try:
        yield
    except ImpossibleEvidenceError:
        raise conflict(question) from None


def _can_be_bounded(question: Question, options: Options) -> bool:
    return bool(question.target) and question.model.is_fault_tree and not options.exact_only


def _add_what_fits(
    answers: Answers,
    stages: list[Stage],
    question: Question,
    options: Options,
    report: Progress,
    hold: _Hold,
) -> None:
    """The probability comes first, so that nothing which is too large can take it away."""
    clock = Clock(options.time_limit)
    if keys := asked(options, "marginals", "priors", "explanation"):
        # These need a diagram of their own, which may take all the time that is left.
        stages = [*stages, Stage(keys, partial(_add_states, answers, question, options, report))]

    def hold_bounds(bounds: Posterior) -> None:
        _add_point(found := Answers(), question, bounds)
        hold(found, stages)

    report("Computing the probability")
    with _naming_conflicts(question):
        point = exact_or_bounded(question, options, clock, hold_bounds)
    _add_point(answers, question, point)
    if point.bounds:
        keys = [key for stage in stages for key in stage.keys]
        answers.omit(keys, "Only the probability can be had without the exact analysis.")
        return
    for done, stage in enumerate(stages):
        hold(answers, stages[done:])
        try:
            with patience.until(clock.is_late):
                stage.add()
        except LimitError as error:
            answers.omit(stage.keys, str(error).replace(CAN_BE_BOUNDED, ""))


def _add_probabilities(
    answers: Answers, question: Question, options: Options, report: Progress
) -> None:
    if not options.marginals:
        report("Computing the probability")
        _add_point(answers, question, _posterior(question, options, with_marginals=False))
    _add_states(answers, question, options, report)


def _add_point(answers: Answers, question: Question, point: Posterior) -> None:
    answers.fields |= {"probability": None, "reliability": point.reliability}
    answers.fields |= {"engine": point.engine, "sampling": point.sampling}
    if question.target:
        is_sampled = point.sampling is not None and point.sampling.probability is not None
        answers.add(
            "probability", point.probability, "sampled" if is_sampled else "exact", point.notes
        )
    if point.bounds:
        answers.add("bounds", point.bounds, "outer", ())


def _add_states(answers: Answers, question: Question, options: Options, report: Progress) -> None:
    if options.marginals:
        report("Computing the probabilities")
        point = _posterior(question, options, with_marginals=True)
        _add_point(answers, question, point)
        answers.add("marginals", point.marginals, point.accuracy, point.notes)
    if options.priors:
        report("Computing the priors")
        if question.evidence or not options.marginals:
            point = _posterior(question._replace(evidence={}), options, with_marginals=True)
        answers.add("priors", point.marginals, point.accuracy, point.notes)
        answers.fields["prior_sampling"] = point.sampling
    if options.explanation:
        report("Finding the most probable explanation")
        answers.add("explanation", *explanation(question))


def _posterior(question: Question, options: Options, with_marginals: bool) -> Posterior:
    """Exact where that fits. Else a tree's probability is bounded, and the rest is sampled."""
    is_alone = not (options.needs_exact or options.needs_all_nodes)
    if is_alone and _can_be_bounded(question, options):
        return exact_or_bounded(question, options, Clock(options.time_limit))
    try:
        return posterior.marginals(question) if with_marginals else posterior.probability(question)
    except LimitError as error:
        if options.exact_only:
            raise
        # Under a time limit there may be no time left to sample.
        if question.model.is_fault_tree and (options.time_limit or not with_marginals):
            raise LimitError(f"{error}{CAN_BE_BOUNDED}") from None
        if not with_marginals and (options.needs_exact or not question.target):
            cause = "Only the probability and the marginals can be estimated by sampling."
            raise LimitError(f"{error} {cause}") from None
    if with_marginals and question.target:
        # What feeds the top and the findings may well be small enough.
        top = _posterior(question, options, with_marginals=False)
        if top.sampling is None:
            rest = sampled(question._replace(target=()), True, options.samples, options.seed)
            notes = top.notes + rest.notes
            return top._replace(marginals=rest.marginals, notes=notes, sampling=rest.sampling)
    return sampled(question, with_marginals, options.samples, options.seed)
