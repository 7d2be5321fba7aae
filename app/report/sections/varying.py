"""The top event over the mission, and over the distributions of its inputs."""

from collections.abc import Iterator

from app.analysis.mission_results import Lifetime
from app.drawing.estimates import interval_text
from app.drawing.figures import figure
from app.drawing.lifetimes import curve_chart, histogram_chart
from app.errors import counted
from app.report.answers import Answers
from app.report.document import Block, Cell, Figure, Number, Paragraph, Readout, Readouts, Table
from app.report.subject import Subject
from app.report.wording import ACCURACY, estimate, notes, number, top_figure, whole

_TIMES = 11
_PERCENTS = (1, 2.5, 5, 10, 25, 50, 75, 90, 95, 97.5, 99)


def lifetime(subject: Subject, answers: Answers) -> Iterator[Block]:
    result = answers.result("lifetime")
    life = result.lifetime
    assert life is not None
    accuracy = {name: ACCURACY[word] for name, word in life.accuracy.items()}
    yield Readouts(list(_means(life, accuracy)))
    yield from notes(result)
    if life.mttf_note and life.mttf_note not in result.notes:
        yield Paragraph(life.mttf_note, "warning")
    band = life.bands[0] if life.bands else None
    shaded = f"band at α = {band.alpha:g} ({accuracy['bands']})" if band else ""
    chart = curve_chart(
        life.times,
        life.probabilities,
        "Failure probability",
        band=(shaded, band.low, band.high) if band else None,
        mean=None if life.pfd_avg is None else ("PFDavg", life.pfd_avg),
        standalone=True,
    )
    yield Figure(chart, "The top event over the mission")
    series = [life.probabilities, *([band.low, band.high] if band else [])]
    rows: list[list[Cell]] = [
        [number(life.times[at], 6), *(number(own[at]) for own in series)]
        for at in life.evenly(_TIMES)
    ]
    columns = ("Hours", "Probability", "Low", "High")[: len(series) + 1]
    remark = "These are evenly spaced times; the curve has more. At a test, the value before it."
    remark += " Low and high are the band at α = 0." * bool(band)
    label = accuracy.get("probabilities", "")
    if band and accuracy["bands"] != label:
        label = f"probability {label}; band {accuracy['bands']}"
    yield Table("Over the mission", columns, rows, "Lifetime", label, remark)
    if shares := [
        (s.name, number(s.low), number(s.high), number(s.share)) for s in life.sil_shares
    ]:
        columns = ("Range", "From", "Below", "Share of the mission")
        yield Table("Time in each SIL", columns, shares, "Lifetime", accuracy.get("sil_shares", ""))


def _means(life: Lifetime, accuracy: dict[str, str]) -> Iterator[Readout]:
    def labelled(name: str, error: float | None) -> str:
        return accuracy.get(name, "") + (f", error about {figure(error, 1)}" if error else "")

    yield Readout("PFDavg", number(life.pfd_avg), labelled("pfd_avg", life.pfd_avg_error))
    if life.sil is not None:
        sil = Number(None, f"SIL {life.sil}" if life.sil else "No SIL")
        yield Readout("Range of PFDavg, low demand", sil, accuracy.get("pfd_avg", ""))
    if life.mttf is not None:
        yield Readout(
            "Mean time to failure (h)", number(life.mttf), labelled("mttf", life.mttf_error)
        )


def uncertainty(subject: Subject, answers: Answers) -> Iterator[Block]:
    result, sampled = answers.result("uncertainty"), ACCURACY["sampled"]
    spread = result.uncertainty
    assert spread is not None
    yield from notes(result)
    if not spread.deviates:
        yield Paragraph("No input with a distribution bears on the top event.")
        return
    mean, middle = estimate(spread.mean, spread.mean_interval), spread.percentile(50)
    factor = Number(spread.error_factor, f"≈ {figure(spread.error_factor, 2)}")
    yield Readouts(
        [
            top_figure(result)._replace(name="Point value"),
            Readout(
                "Mean", mean, f"{sampled}; 95\u00a0% interval {interval_text(spread.mean_interval)}"
            ),
            Readout("Median", estimate(middle.value, middle.interval), sampled),
            *[Readout("Error factor", factor, sampled)] * (spread.error_factor is not None),
        ]
    )
    drawn = f"{counted(spread.trials, 'trial')} of {counted(spread.deviates, 'deviate')}"
    ends = [(p, estimate(p.value, p.interval).text) for p in map(spread.percentile, (5, 95))]
    marked = [(f"{row.percent:g}th percentile {text}", row.value) for row, text in ends]
    chart = histogram_chart(
        [(row.low, row.high, row.count) for row in spread.histogram],
        "Failure probability (sampled)",
        [*marked, (f"Mean {mean.text}", spread.mean)],
        logarithmic=spread.log_bins,
        standalone=True,
    )
    yield Figure(chart, f"The distribution of the top event's probability: {drawn}")
    deviation = Number(spread.standard_deviation, f"≈ {figure(spread.standard_deviation, 2)}")
    facts = [("Trials", whole(spread.trials)), ("Seed", whole(spread.seed))]
    yield Table("", (), [*facts, ("Standard deviation (sampled)", deviation)], "Uncertainty")
    rows = [
        (number(row.percent), estimate(row.value, row.interval), interval_text(row.interval))
        for row in spread.percentiles
        if row.percent in _PERCENTS
    ]
    columns = ("Percentile", "Probability", "95 % interval")
    yield Table("Percentiles", columns, rows, "Uncertainty", sampled)
