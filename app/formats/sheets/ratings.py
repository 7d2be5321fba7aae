"""Ratings, as a matrix or one to a row."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from app.elicitation.ratings import (
    Answer,
    DontKnow,
    Quantity,
    Question,
    RangeAnswer,
    Rating,
    TermAnswer,
)
from app.elicitation.scales import SEVEN_TERMS, Scale
from app.errors import InvalidInputError, quoted
from app.formats.sheets import headings
from app.formats.sheets.answers import answer_text, is_rating, range_answer, typed_answer
from app.formats.sheets.findings import Findings, sound, vocabulary
from app.formats.sheets.grid import Row, Sheet, column_letters
from app.formats.sheets.headings import joined, quantity_in
from app.formats.sheets.names import Names
from app.formats.sheets.tables import find_table, heading_key
from app.formats.sheets.units import percent_in, require_unscaled
from app.formats.typed_numbers import typed_points

Rows = Literal["events", "experts"]

_QUANTITIES = f"{headings.PROBABILITY}, {headings.RELIABILITY}"
_AXES = vocabulary(event=headings.EVENT, expert=headings.EXPERT, id=headings.ID)
_ASIDES = vocabulary(
    label=headings.LABEL,
    name="name",
    description=headings.DESCRIPTION,
    comment=headings.COMMENT,
    quantity="quantity, asks for, question, kind, type, measure",
)
_ANSWERS = vocabulary(
    answer="rating, ratings, term, linguistic term, answer, value, range, opinion, judgement, "
    f"judgment, assessment, likelihood, {_QUANTITIES}, {joined(_QUANTITIES, 'range')}",
    low=f"{headings.LOW}, {joined(_QUANTITIES, headings.LOW)}",
    high=f"{headings.HIGH}, {joined(_QUANTITIES, headings.HIGH)}",
)


@dataclass(frozen=True)
class RatingsReading:
    ratings: tuple[Rating, ...]
    events: tuple[str, ...]
    """All that the sheet names, rated or not, in its order."""
    experts: tuple[str, ...]
    labels: dict[str, str]
    notes: tuple[str, ...]


def read_ratings(
    sheet: Sheet,
    *,
    events: Mapping[str, str] | None = None,
    experts: Sequence[str] | None = None,
    scale: Scale = SEVEN_TERMS,
    ranges: Quantity | None = None,
    questions: Mapping[str, Question] | None = None,
    rows: Rows | None = None,
) -> RatingsReading:
    """`events` maps ids to labels, and `questions` says what each event is asked in.

    `ranges` and `rows` say what ranges are of and what a matrix's rows are, if the sheet does not.
    """
    found = Findings(find_table(sheet, lambda cell: _corner(cell) is not None))
    reader = _Reader(found, events, experts, scale, ranges, questions or {})
    keys = [heading_key(cell) for cell in found.header.cells]
    axes = {_AXES.get(key) for key in keys}
    # In a matrix, an expert may be called "Expert".
    is_list = bool(_ANSWERS.keys() & keys) or not any(map(reader.is_known, found.header.cells))
    if (
        is_list
        and "expert" in axes
        and ("event" in axes or ("id" in axes and _ANSWERS.keys() & keys))
    ):
        reader.read_list()
    else:
        reader.read_matrix(rows)
    found.settle()
    return RatingsReading(
        tuple(rating for rating, _ in reader.ratings.values()),
        tuple(reader.labels),
        tuple(reader.raters),
        {event: label for event, label in reader.labels.items() if label},
        tuple(dict.fromkeys(found.notes)),
    )


def _corner(cell: str) -> str | None:
    """What a heading says of the column below it. In "Event / Expert" the first is the rows."""
    return _AXES.get(heading_key(re.split(r"[/\\]", cell)[0]))


class _Reader:
    def __init__(
        self,
        found: Findings,
        events: Mapping[str, str] | None,
        experts: Sequence[str] | None,
        scale: Scale,
        ranges: Quantity | None,
        questions: Mapping[str, Question],
    ) -> None:
        self.found, self.header = found, found.header
        self.scale, self.ranges, self.questions = scale, ranges, questions
        self.events = Names("event", events, found.notes)
        known = None if experts is None else dict.fromkeys(experts, "")
        self.experts = Names("expert", known, found.notes)
        self.columns: dict[str, int] = {}
        self.ratings: dict[tuple[str, str], tuple[Rating, str]] = {}
        self.in_terms: dict[str, tuple[bool, str]] = {}
        self.labels: dict[str, str] = {}
        self.raters: dict[str, None] = {}

    def read_list(self) -> None:
        columns = self.columns = self.found.columns(_AXES | _ASIDES | _ANSWERS)
        if ("low" in columns) != ("high" in columns) or not columns.keys() & {"answer", "low"}:
            cause = 'A column "Rating" is needed, or the two columns "Low" and "High".'
            self.found.add(cause, self.header)
        self.found.settle()
        self.found.pass_over(columns.values())
        self.found.numeric = {column for role, column in columns.items() if role != "comment"}
        for row in self.found.body():
            event = self._event(row, columns.get("event", columns.get("id", 0)), labelled=True)
            expert = self._expert(row, columns["expert"])
            ends = [columns[end] for end in ("low", "high") if row.at(columns.get(end))]
            column = ends[0] if ends else columns.get("answer", columns.get("low", 0))
            with self.found.cell(row, column):
                answer = self._listed_answer(row, column, ends, event)
                comment = sound(row.at(columns.get("comment")), dates=True)
                if answer is None and comment:
                    self.found.notes.append(f"Row {row.number} has a comment but no rating.")
                self._keep(event, expert, answer, row, column, comment)

    def _listed_answer(self, row: Row, column: int, ends: list[int], event: str) -> Answer | None:
        said = {quantity_in(self.header.at(one)) for one in ends or [column]} - {None}
        if len(said) > 1:
            raise InvalidInputError("One end is headed as a probability, one as a reliability.")
        quantity = self._quantity(row, event, said.pop() if said else None)
        if not ends:
            return self._answer(row, column, quantity)
        if row.at(self.columns.get("answer")):
            raise InvalidInputError("The row has both a rating and a range. Keep one.")
        if len(ends) == 1:
            if isinstance(typed_answer(row.at(column), self.scale, "probability"), DontKnow):
                return DontKnow()
            raise InvalidInputError("The range lacks its other end.")
        cells = [(self.found.numeral(row, end), self.header.at(end)) for end in ends]
        if not any(re.search(r"\d", text) for text, _ in cells) and cells[0][0] == cells[1][0]:
            return self._answer(row, column, quantity)
        points: list[float] = []
        for text, heading in cells:
            require_unscaled(heading)
            points += typed_points(text, "", unit=percent_in(heading))
        return range_answer(tuple(points), quantity)

    def read_matrix(self, rows: Rows | None) -> None:
        corner = self._corner_column()
        body = self.found.body(corner)
        self.columns = self._asides(corner)
        others = [c for c in self.header.filled if c not in (corner, *self.columns.values())]
        across = [c for c in others if c > corner or self._holds_ratings(body, c)]
        self._check_matrix(across)
        self.found.numeric = set(across)
        self.found.refuse_merges(body, across)
        rows = rows or self._orientation(body, corner, across)
        self.found.settle()
        by_event = rows == "events"
        read = [self.columns.get(role, corner) for role in ("label", "name", "quantity")]
        self.found.pass_over([corner, *across, *read])
        tops = {c: (self._expert if by_event else self._event)(self.header, c) for c in across}
        for row in body:
            side = self._event(row, corner, True) if by_event else self._expert(row, corner)
            for column, top in tops.items():
                event, expert = (side, top) if by_event else (top, side)
                with self.found.cell(row, column):
                    answer = self._answer(row, column, self._quantity(row, event), in_matrix=True)
                    self._keep(event, expert, answer, row, column)

    def _asides(self, corner: int) -> dict[str, int]:
        """The columns that hold no ratings. Of two headed alike, the last is the known name."""
        roles = _ASIDES | vocabulary(id=headings.ID, name=headings.EVENT)
        found: dict[str, int] = {}
        for column in self.header.filled:
            heading = self.header.at(column)
            is_name = self.is_known(heading) and heading not in self.header.cells[column + 1 :]
            if len(heading) <= 2 and not is_name:
                # "BE" or "ID" above nothing but terms are an expert's initials.
                cells = [row.at(column) for row in self.found.table.rows() if row.at(column)]
                is_name = all(map(self.scale.find, cells))
            if column != corner and not is_name and (role := roles.get(heading_key(heading))):
                found[f"{role} {column}" if role in found else role] = column
        return found

    def _corner_column(self) -> int:
        """The first that is headed as ids, events or experts, else the first of all."""
        for column in self.header.filled:
            if _corner(self.header.at(column)) and not self.is_known(self.header.at(column)):
                return column
        return min(row.filled[0] for row in (self.header, *self.found.table.rows()))

    def _holds_ratings(self, body: list[Row], column: int) -> bool:
        """Left of the ids stand serial numbers and groups as well."""
        cells = (row.at(column) for row in body)
        return self.is_known(self.header.at(column)) or any(is_rating(c, self.scale) for c in cells)

    def _check_matrix(self, across: list[int]) -> None:
        unknown = [cell for cell in map(self.header.at, across) if not self.is_known(cell)]
        if not across:
            cause = "No column of ratings was found. Is the separator a comma, semicolon or tab?"
        elif len(unknown) == len(across) and all(map(self.scale.find, unknown)):
            cause = "These are ratings, not names. The table needs headings."
        elif any(len(key := heading_key(cell)) > 2 and key in _ANSWERS for cell in unknown):
            cause = 'Ratings one to a row need the columns "Event" and "Expert".'
        else:
            return
        self.found.add(cause, self.header)
        self.found.settle()

    def is_known(self, cell: str) -> bool:
        return bool(self.events.matches(cell) or self.experts.matches(cell))

    def _orientation(self, body: list[Row], corner: int, across: list[int]) -> Rows:
        sides, tops = [row.at(corner) for row in body], [self.header.at(c) for c in across]

        def fits(events: list[str], experts: list[str]) -> bool:
            return any(map(self.events.matches, events)) or any(map(self.experts.matches, experts))

        straight, turned = fits(sides, tops), fits(tops, sides)
        if straight != turned:
            return "events" if straight else "experts"
        named = [self.header.at(column) for column in (corner, self.columns.get("name"))]
        word = next((word for word in map(_corner, named) if word in ("event", "expert")), None)
        if word is None:
            cause = 'Are the rows events or experts? Write "Event" or "Expert" in this cell.'
            self.found.add(cause, self.header, corner)
        return "experts" if word == "expert" else "events"

    def _event(self, row: Row, column: int, labelled: bool = False) -> str:
        """Empty where the cell is wrong, which is then on record."""
        label = row.at(self.columns.get("label", self.columns.get("name"))) if labelled else ""
        with self.found.cell(row, column):
            stands_in = not row.at(column) and self.events.matches(label)
            event = self.events.resolve(label if stands_in else row.at(column))
            self.labels[event] = self.labels.get(event) or str(label)
            return event
        return ""

    def _expert(self, row: Row, column: int) -> str:
        with self.found.cell(row, column):
            expert = self.experts.resolve(row.at(column))
            self.raters[expert] = None
            return expert
        return ""

    def _quantity(self, row: Row, event: str, heading: Quantity | None = None) -> Quantity | None:
        """What the sheet says, else what was chosen for it, else what the event is asked in."""
        beside = quantity_in(row.at(self.columns.get("quantity")))
        if len({beside, heading, self.ranges} - {None}) > 1:
            chosen = "the choice of what ranges are" if self.ranges else "its heading"
            raise InvalidInputError(f"The sheet says {beside or heading} here, against {chosen}.")
        asked = self.questions.get(event)
        return beside or heading or self.ranges or (None if asked == "term" else asked)

    def _answer(
        self, row: Row, column: int, quantity: Quantity | None, *, in_matrix: bool = False
    ) -> Answer | None:
        text, heading = self.found.numeral(row, column), self.header.at(column)
        answer = typed_answer(text, self.scale, quantity, unit=percent_in(heading))
        if isinstance(answer, RangeAnswer):
            if in_matrix and percent_in(heading) and self.is_known(heading):
                raise InvalidInputError(
                    f"The % in {quoted(heading)} could be part of the name, or the unit of its "
                    "column. Give these ratings one to a row."
                )
            require_unscaled(heading, is_name=in_matrix)
        return answer

    def _keep(
        self, event: str, expert: str, answer: Answer | None, row: Row, column: int, text: str = ""
    ) -> None:
        if not (event and expert and answer):
            return
        place = f"row {row.number}, column {column_letters(column)}"
        if not isinstance(answer, DontKnow):
            self._check_kind(event, isinstance(answer, TermAnswer), place)
        rating = Rating(event=event, expert=expert, answer=answer, comment=text)
        first, first_place = self.ratings.setdefault((event, expert), (rating, place))
        if first.answer != answer:
            raise InvalidInputError(
                f"{quoted(expert)} rates {quoted(event)} as {answer_text(answer)} here, but as "
                f"{answer_text(first.answer)} in {first_place}."
            )
        if first_place != place:
            comment = "\n".join(dict.fromkeys(filter(None, (first.comment, text))))
            self.ratings[event, expert] = first.model_copy(update={"comment": comment}), first_place
            self.found.notes.append(f"The rating in {place} repeats {first_place}; it counts once.")

    def _check_kind(self, event: str, is_term: bool, place: str) -> None:
        other = "a range" if is_term else "a term"
        if event in self.questions and (self.questions[event] == "term") != is_term:
            raise InvalidInputError(f"The question on {quoted(event)} asks for {other}.")
        was_term, first_place = self.in_terms.setdefault(event, (is_term, place))
        if was_term != is_term:
            raise InvalidInputError(
                f"{quoted(event)} has {other} in {first_place}. One event is rated in terms or "
                "in ranges, never both."
            )
