"""From a panel's ratings to a probability for each event."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, Self

from pydantic import JsonValue, model_validator

from app.elicitation import aggregation
from app.elicitation.disagreement import Disagreement, disagreement
from app.elicitation.ratings import Answer, DontKnow, RangeAnswer, Rating, TermAnswer
from app.elicitation.scales import SEVEN_TERMS, Corners, Scale
from app.errors import InvalidInputError, Problem, quoted
from app.fuzzy import onisawa
from app.fuzzy.trapezoid import Trapezoid
from app.model.fields import Value
from app.model.sources import Fuzzy, Possibility

Aggregation = Literal["mean", "similarity"]
Score = Literal["centre", "left-right"]

_SCORES = {"centre": aggregation.centre_of_area, "left-right": aggregation.left_right_score}


class Method(Value):
    aggregation: Aggregation = "mean"
    beta: float = 0.5
    """Under similarity aggregation, how much the experts' weights count against agreement."""
    score: Score = "centre"

    @model_validator(mode="after")
    def _checked(self) -> Self:
        if not 0 <= self.beta <= 1:
            message = f"β must lie between 0 and 1, not {self.beta:g}."
            raise InvalidInputError(Problem(message, field="beta"))
        return self

    @property
    def description(self) -> str:
        similarity = f"Similarity aggregation (β = {self.beta:g})"
        first = "Weighted mean" if self.aggregation == "mean" else similarity
        return f"{first}, {'centre of area' if self.score == 'centre' else 'left and right scores'}"


class Rater(Value):
    """One rating that counts in a verdict."""

    expert: str
    answer: Answer
    points: Corners
    """On the scale for a term; as a failure probability for a range."""
    share: float
    """The expert's weight among those who rated the event."""
    agreement: float | None
    """Under similarity aggregation only."""
    weight: float
    """What the rating counts in the aggregate."""


class Verdict(Value):
    kind: Literal["terms", "ranges"]
    raters: tuple[Rater, ...]
    aggregate: Corners
    score: float | None
    """None for ranges, which are probabilities already."""
    probability: float
    low: float
    high: float
    """With `low`, the cut at α = 0 as failure probabilities."""
    disagreement: Disagreement

    def source(self, record: JsonValue = None) -> Possibility | Fuzzy:
        """What the event's probability becomes in a model."""
        a, b, _, d = self.aggregate
        if self.score is None:
            return Fuzzy(type="fuzzy", points=(a, b, d), source=record)
        return Possibility(
            type="possibility", points=self.aggregate, score=self.score, source=record
        )


class Outcome(Value):
    verdicts: dict[str, Verdict]
    problems: tuple[Problem, ...]
    """One for each event without a verdict, whose id is the problem's `node`."""


class Panel(Value):
    """All that the verdicts depend on."""

    events: tuple[str, ...]
    """Ratings of any other event are passed over."""
    weights: dict[str, float]
    """By expert, in any unit. An expert of weight 0 takes no part."""
    ratings: tuple[Rating, ...]
    scale: Scale = SEVEN_TERMS
    method: Method = Method()

    def without(self, expert: str) -> "Panel":
        """The same panel with one expert left out."""
        return self.model_copy(update={"weights": self.weights | {expert: 0.0}})

    def outcome(self) -> Outcome:
        by_event: dict[str, list[Rating]] = {event: [] for event in self.events}
        for rating in self.ratings:
            by_event.get(rating.event, []).append(rating)
        verdicts, problems = {}, []
        for event, ratings in by_event.items():
            try:
                verdicts[event] = verdict(ratings, self.weights, self.scale, self.method)
            except InvalidInputError as error:
                problems.append(Problem(f"Event {quoted(event)}: {error}", node=event))
        return Outcome(verdicts=verdicts, problems=tuple(problems))


def verdict(
    ratings: Iterable[Rating], weights: Mapping[str, float], scale: Scale, method: Method
) -> Verdict:
    """The verdict on one event. Where there is none, the error says why."""
    counted = _counted(list(ratings), weights)
    shapes = [_shape(answer, scale) for answer in counted.values()]
    shares = aggregation.shares([weights[expert] for expert in counted])
    agreements, effective = _effective(shapes, shares, method)
    aggregate = aggregation.weighted_mean(shapes, effective)
    in_terms = any(isinstance(answer, TermAnswer) for answer in counted.values())
    score = _SCORES[method.score](aggregate) if in_terms else None
    converted = onisawa.probability if in_terms else float
    return Verdict(
        kind="terms" if in_terms else "ranges",
        raters=tuple(
            Rater(expert=expert, answer=answer, points=shape, share=s, agreement=a, weight=w)
            for (expert, answer), shape, s, a, w in zip(
                counted.items(), shapes, shares, agreements, effective, strict=True
            )
        ),
        aggregate=aggregate,
        score=score,
        probability=converted(aggregate.middle if score is None else score),
        low=converted(aggregate.a),
        high=converted(aggregate.d),
        disagreement=disagreement(shapes, "scale" if in_terms else "decades"),
    )


def _counted(
    ratings: Sequence[Rating], weights: Mapping[str, float]
) -> dict[str, TermAnswer | RangeAnswer]:
    for expert, count in Counter(rating.expert for rating in ratings).items():
        if count > 1:
            raise InvalidInputError(f"{quoted(expert)} rated it {count} times.")
        if not 0 <= weights.get(expert, math.nan) < math.inf:
            raise InvalidInputError(f"{quoted(expert)} rated it, but has no weight.")
    given = {one.expert: one.answer for one in ratings if not isinstance(one.answer, DontKnow)}
    if not given:
        cause = ': every answer is "don\'t know"' if ratings else ""
        raise InvalidInputError(f"Nobody rated it{cause}.")
    if len(set(map(type, given.values()))) > 1:
        raise InvalidInputError("It is rated both in terms and in ranges. Use one of the two.")
    counted = {expert: answer for expert, answer in given.items() if weights[expert] > 0}
    if not counted:
        raise InvalidInputError("Only experts who are left out or have weight 0 rated it.")
    return counted


def _shape(answer: TermAnswer | RangeAnswer, scale: Scale) -> Trapezoid:
    return scale.term(answer.term).shape if isinstance(answer, TermAnswer) else answer.shape


def _effective(
    shapes: Sequence[Trapezoid], shares: Sequence[float], method: Method
) -> tuple[Sequence[float | None], Sequence[float]]:
    """The agreements, and the weights β·share + (1 − β)·agreement."""
    if method.aggregation == "mean":
        return [None] * len(shapes), shares
    agreements, beta = aggregation.agreements(shapes), method.beta
    return agreements, [beta * s + (1 - beta) * a for s, a in zip(shares, agreements, strict=True)]
