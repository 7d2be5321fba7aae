"""A panel's experts and ratings as sheets, in and out."""

from uuid import UUID

from app.elicitation.experts import Expert
from app.elicitation.ratings import Question, RangeAnswer, Rating
from app.elicitation.rounds import Round, Setup
from app.errors import counted
from app.formats.sheets.experts import read_experts
from app.formats.sheets.grid import Sheet
from app.formats.sheets.ratings import read_ratings
from app.formats.sheets.templates import Template, experts_template, ratings_template
from app.services.access import Actor
from app.services.context import Context
from app.services.panels.experts import expert_rows, write_expert
from app.services.panels.panels import ratable, write_questions
from app.services.panels.ratings import cell_text, entries_of, write_entries
from app.services.panels.state import Held, holding
from app.services.uploads import Preview, Upload


def ratings_sheet(round_: Round) -> Template:
    asked = [each for each in round_.questions if not each.gone]
    return ratings_template(
        {each.event: each.label for each in asked},
        [seat.name for seat in round_.experts],
        round_.scale,
        questions={each.event: each.question for each in asked},
        ratings=round_.ratings,
    )


def experts_sheet(round_: Round) -> Template:
    return experts_template(round_.experts, round_.scoring, weights=round_.weighting == "direct")


def import_experts(context: Context, actor: Actor, panel_id: UUID, upload: Upload) -> Preview:
    with holding(context, actor, panel_id) as held:
        held.require_open()
        sheet = upload.sheet("experts", [seat.name for seat in held.round().experts])
        return upload.settle(held.db, write_experts(held, sheet))


def import_ratings(context: Context, actor: Actor, panel_id: UUID, upload: Upload) -> Preview:
    with holding(context, actor, panel_id) as held:
        held.require_open()
        sheet = upload.sheet("ratings", [seat.name for seat in held.round().experts])
        return upload.settle(held.db, write_ratings(held, sheet, upload))


def write_experts(held: Held, sheet: Sheet) -> Preview:
    """A known name is updated, keeping what the sheet leaves empty, and any other is added."""
    round_ = held.round()
    known = {seat.name: seat for seat in round_.experts}
    reading = read_experts(sheet, round_.scoring, known=list(known), complete=False)
    rows = {row.id: row for row in expert_rows(held)}
    criteria, shown = round_.scoring.criteria, []
    for expert in reading.experts:
        if old := known.get(expert.name):
            kept = {c.key: old.attributes[c.key] for c in criteria if c.key in old.attributes}
            attributes = kept | expert.attributes
            weight = old.weight if expert.weight is None else expert.weight
            expert = Expert(name=old.name, attributes=attributes, weight=weight)
        write_expert(held, rows[old.id] if old else None, expert)
        values = [*(expert.attributes.get(criterion.key) for criterion in criteria), expert.weight]
        texts = [f"{value:g}" if isinstance(value, float) else value or "" for value in values]
        shown.append([expert.name, *texts, "updated" if old else "new"])
    notes = list(reading.notes)
    if reading.weighting == "direct" != round_.weighting:
        notes.append(
            "The sheet has weights, so the panel changes to weights that are set directly."
        )
        setup = Setup.model_validate(held.row.setup | {"weighting": "direct"})
        held.row.setup = setup.model_dump(mode="json")
    held.advance()
    headings = ["Expert", *(criterion.name for criterion in criteria), "Weight", "Change"]
    return Preview(
        summary=f"{counted(len(shown), 'expert')}", headings=headings, rows=shown, notes=notes
    )


def write_ratings(held: Held, sheet: Sheet, upload: Upload) -> Preview:
    """Any event of the model may be rated. A panel without experts takes them from the sheet."""
    round_ = held.round()
    questions = {asked.event: asked.question for asked in round_.questions if not asked.gone}
    reading = read_ratings(
        sheet,
        events={event.id: event.label for event in ratable(held.snapshot.model)},
        experts=[seat.name for seat in round_.experts] or None,
        scale=round_.scale,
        ranges=upload.ranges,
        questions=questions,
        rows=upload.rows,
    )
    notes = list(reading.notes)
    if not round_.experts:
        for name in reading.experts:
            write_expert(held, None, Expert(name=name))
        notes.append(f"These experts join the panel: {', '.join(reading.experts)}.")
    if added := _new_questions(reading.ratings, questions):
        write_questions(held, questions | added)
        notes.append(f"These events are added to the panel: {', '.join(added)}.")
    if added or not round_.experts:
        held.advance()
        round_ = held.round()
    entries = entries_of(round_, reading.ratings, "sheet")
    olds = [round_.entry_of.get((entry.key, entry.expert_id)) for entry in entries]
    pairs = list(zip(olds, entries, strict=True))
    write_entries(
        held,
        [
            new
            for old, new in pairs
            if not old or (old.answer, old.comment) != (new.answer, new.comment)
        ],
    )
    events = {asked.key: asked.event for asked in round_.questions}
    names = {seat.id: seat.name for seat in round_.experts}
    rows = [
        [events[new.key], names[new.expert_id], cell_text(new), cell_text(old), new.comment]
        for old, new in pairs
    ]
    replaced = sum(row[3] not in ("", row[2]) for row in rows)
    return Preview(
        summary=f"{counted(len(rows), 'rating')}, of which {replaced} replace a different answer",
        headings=["Event", "Expert", "Answer", "Was", "Comment"],
        rows=rows,
        notes=notes,
    )


def _new_questions(ratings: tuple[Rating, ...], asked: dict[str, Question]) -> dict[str, Question]:
    added: dict[str, Question] = {r.event: "term" for r in ratings if r.event not in asked}
    for rating in ratings:
        if rating.event in added and isinstance(rating.answer, RangeAnswer):
            added[rating.event] = rating.answer.kind
    return added
