import pytest

from app.formats.sheets.experts import read_experts
from app.formats.sheets.fmea import read_worksheet
from app.formats.sheets.opening import open_sheet
from app.formats.sheets.probabilities import read_probabilities
from app.formats.sheets.ratings import read_ratings
from app.model.sources import Range
from tests.formats.sheets.books import messages


def rated(text, **known):
    answer = read_ratings(open_sheet(text), ranges="probability", **known).ratings[0].answer
    return Range(type="range", low=answer.low, high=answer.high)


def of_event(unit, cell):
    return read_probabilities(open_sheet(f"ID;Probability {unit}\nx;{cell}")).entries[0].probability


def of_expert(unit, cell):
    return rated(f"Event;Expert;Probability {unit}\nx;Ann;{cell}")


def of_action(unit, cell):
    sheet = open_sheet(f"Item;S;O;D;Action;New probability {unit}\nx;1;2;3;Test;{cell}")
    return read_worksheet(sheet).rows[0][1][0].probability


@pytest.mark.parametrize("read", [of_event, of_expert, of_action])
def test_a_heading_s_unit_is_applied_or_refused_and_never_passed_over(read):
    for cell in ("0.1 to 0.5", "[0.1, 0.5]"):
        for unit in ("%", "(％)", "(pct)", "[per cent]"):
            assert read(unit, cell) == Range(type="range", low=0.001, high=0.005)
        for unit in ("", "(0-1)", "(best fit)", "(per demand)"):
            assert read(unit, cell) == Range(type="range", low=0.1, high=0.5)
    for unit in ("(1e-3)", "(ppm)", "‰", "(FIT)", "(per year)", "(95%)", "(5th percentile)"):
        assert "is not understood" in messages(read, unit, "0.1 to 0.5")[0]


@pytest.mark.parametrize("read", [of_event, of_action])
def test_a_formula_is_not_read_under_a_per_cent_sign(read):
    assert "formula cannot have the unit %" in messages(read, "(%)", "lognormal(0.5, 3)")[0]


def test_quantiles_and_names_are_not_taken_for_per_cent():
    ends = "Event,Expert,Lower bound (5%),Upper bound (95%)\nx,Ann,0.001,0.01"
    assert "is not understood" in messages(rated, ends)[0]
    assert "is not understood" in messages(rated, "Expert,Load over 80%\nAnn,0.1-0.2")[0]
    assert "part of the name" in messages(rated, "Expert,Wet %\nAnn,0.1", events={"Wet %": ""})[0]
    assert rated("Event,Ann (team 2)\nx,0.1-0.2").high == 0.2
    assert rated("Event,Ann (%)\nx,10-20").high == 0.2


def test_a_rate_and_experience_in_other_units_are_refused():
    for unit in ("‰", "％/h"):
        sheet = open_sheet(f"ID;Rate;Unit\nx;0.5;{unit}")
        assert "is not understood" in messages(read_probabilities, sheet)[0]
    sheet = open_sheet("Name,Education,Position,Experience (months),Age\nAnn,PhD,Engineer,36,30")
    assert "in years, not in months" in messages(read_experts, sheet)[0]
