"""The ratings behind each applied number, from the record that the model itself holds."""

from collections.abc import Iterator
from typing import NamedTuple

from app.drawing.figures import figure
from app.elicitation.ratings import Answer, RangeAnswer, TermAnswer
from app.elicitation.records import PanelRecord, recorded
from app.model.document import Model
from app.model.sources import Fuzzy, Possibility
from app.report.answers import Answers
from app.report.document import Block, Cell, Heading, Paragraph, Table
from app.report.subject import Subject, quantities
from app.report.wording import number, points, whole


class Rated(NamedTuple):
    name: str
    label: str
    record: PanelRecord
    is_explained: bool


def rated(model: Model) -> list[Rated]:
    found = {}
    for holder, part in quantities(model):
        if isinstance(part, Fuzzy | Possibility) and (record := recorded(part)):
            one = Rated(holder.id, holder.label, record, record.explains(part))
            found[holder.id, part.model_dump_json()] = one
    return list(found.values())


def panels(subject: Subject, answers: Answers) -> Iterator[Block]:
    yield Paragraph(
        "These are the ratings and weights as they were when each verdict was applied to the "
        "model. Later changes to a panel do not show here.",
        "remark",
    )
    rounds: dict[object, list[Rated]] = {}
    for one in rated(subject.model):
        same = one.record.model_dump_json(exclude={"verdict", "comments"})
        rounds.setdefault(same, []).append(one)
    for events in rounds.values():
        yield from _round(events)


def _round(events: list[Rated]) -> Iterator[Block]:
    record = events[0].record
    title = f"{record.panel}, round {record.round}"
    yield Heading(title)
    state = "Closed" if record.round_closed else "Still open"
    facts = [("Panel", title), ("Round when applied", state), ("Scale", record.scale)]
    yield Table("", (), [*facts, ("Method", record.method.description)], "Panels")
    if changed := [one.name for one in events if not one.is_explained]:
        yield Paragraph(
            f"The numbers of {', '.join(changed)} were changed after the panel gave them. "
            "They no longer follow from these ratings.",
            "warning",
        )
    yield _weights(events)
    yield _verdicts(events)
    yield _ratings(title, events)
    if comments := [(e.name, *pair) for e in events for pair in e.record.comments.items()]:
        yield Table(f"Comments: {title}", ("Event", "Expert", "Comment"), comments, "Ratings")


def _weights(events: list[Rated]) -> Table:
    shares: dict[str, list[float]] = {}
    for one in sorted(events, key=lambda one: -len(one.record.verdict.raters)):
        for rater in one.record.verdict.raters:
            shares.setdefault(rater.expert, []).append(rater.share)
    rows = [
        (expert, whole(len(own)), number(min(own)), number(max(own)))
        for expert, own in shares.items()
    ]
    remark = "A weight is a share among those who rated an event, so it grows where some did not."
    columns = ("Expert", "Events rated", "Least weight", "Greatest weight")
    return Table("Weights", columns, rows, "Panels", remark=remark)


def _verdicts(events: list[Rated]) -> Table:
    rows: list[list[Cell]] = [
        [
            name,
            label,
            points(verdict.aggregate),
            number(verdict.score, 6),
            *map(number, (verdict.probability, verdict.low, verdict.high)),
            verdict.disagreement.level,
        ]
        for name, label, verdict in ((e.name, e.label, e.record.verdict) for e in events)
    ]
    columns = ("Event", "Label", "Aggregate", "Score", "Probability", "Low", "High", "Consensus")
    return Table("Verdicts", columns, rows, "Panels", remark="Low and high are the cut at α = 0.")


def _ratings(title: str, events: list[Rated]) -> Table:
    by_similarity = events[0].record.method.aggregation == "similarity"
    rows: list[list[Cell]] = [
        [
            *(one.name, rater.expert, _answer(rater.answer), points(rater.points)),
            *[number(rater.share), number(rater.agreement)] * by_similarity,
            number(rater.weight),
        ]
        for one in events
        for rater in one.record.verdict.raters
    ]
    columns = ["Event", "Expert", "Answer", "As numbers", *["Share", "Agreement"] * by_similarity]
    return Table(f"Ratings: {title}", [*columns, "Weight"], rows, "Ratings")


def _answer(answer: Answer) -> str:
    if isinstance(answer, RangeAnswer):
        return f"{answer.kind} {figure(answer.low, 15)} to {figure(answer.high, 15)}"
    return answer.term if isinstance(answer, TermAnswer) else "don't know"
