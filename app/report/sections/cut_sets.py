"""The minimal cut sets."""

from collections.abc import Iterator
from decimal import Decimal

from app.analysis.set_results import MinimalSets, digits
from app.model.nodes import Gate
from app.report.answers import Answers
from app.report.document import Block, Cell, Number, Paragraph, Readout, Readouts, Table
from app.report.subject import Subject
from app.report.wording import ACCURACY, notes, number, side, whole

_PRINTED = 50
_NOISY = (
    "That a noisy gate passes a failure on counts as an event of a set. So an event that can fail "
    "the top event by itself, but need not, is not among the single points of failure."
)


def count_text(count: int) -> str:
    return digits(count, ",") if count < 10**15 else f"≈ {Decimal(count):.6e}"


def _count(count: int) -> Number:
    """A spreadsheet holds 15 digits, so it gets a longer count as the text."""
    return Number(count if count < 10**15 else None, count_text(count))


def cut_sets(subject: Subject, answers: Answers) -> Iterator[Block]:
    result = answers.result("cut_sets")
    sets, accuracy = result.cut_sets, ACCURACY[result.accuracy["cut_sets"]]
    assert sets is not None
    yield Paragraph(
        "A minimal cut set is a least set of events whose failure fails the top event. "
        "Its order is the number of its events.",
        "remark",
    )
    yield Readouts(
        [
            Readout("Minimal cut sets", _count(sets.count), accuracy * (sets.count < 10**15)),
            Readout("Single points of failure", whole(len(sets.single_points)), accuracy),
        ]
    )
    yield from notes(result)
    if any(isinstance(node, Gate) and node.is_noisy for node in subject.model.nodes):
        yield Paragraph(_NOISY, "warning")
    yield from (table for table in _tables(sets, accuracy) if table.rows)


def _tables(sets: MinimalSets, accuracy: str) -> Iterator[Table]:
    def named(name: str) -> str:
        label = sets.events[name].label
        return f"{name}: {label}" if label and label != name else name

    joint = "\n" if any(named(name) != name for name in sets.events) else ", "
    rows: list[list[Cell]] = [
        [
            *(whole(rank), joint.join(map(named, one.events)) or "(no event)"),
            *(whole(len(one.events)), number(one.probability), number(one.share)),
        ]
        for rank, one in enumerate(sets.top, start=1)
    ]
    remark = "A share is of the sum over all sets."
    if len(rows) < sets.count:
        remark += (
            f" The list ends after the {len(rows):,} most probable of {count_text(sets.count)}."
        )
    columns = ("Rank", "Events", "Order", "Probability", "Share")
    yield Table("The most probable sets", columns, rows, "Cut sets", accuracy, remark, _PRINTED)
    singles = [(named(name), number(sets.events[name].probability)) for name in sets.single_points]
    sheet = "Cut set totals"
    yield Table("Single points of failure", ("Event", "Probability"), singles, sheet, accuracy)
    orders = [(whole(row.order), _count(row.count)) for row in sets.by_order]
    yield Table("Sets by order", ("Order", "Sets"), orders, sheet, accuracy, printed=_PRINTED)
    other = sets.approximations
    bound = side(other.upper_bound, other.upper_bound_complement, 6)
    compared = [
        ("Probability of the top event", side(sets.probability, sets.complement, 6), accuracy),
        ("Min-cut upper bound", bound, "approximate"),
        ("Rare-event sum", number(other.rare_event, 6), "approximate"),
    ]
    yield Table("What other tools would give", ("Figure", "Value", "Accuracy"), compared, sheet)
