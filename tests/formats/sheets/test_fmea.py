import io
from datetime import date
from uuid import uuid4

import pytest
import xlsxwriter

from app.errors import InvalidInputError
from app.fmea.worksheet import Action, Row, as_records, entries
from app.formats.sheets.fmea import read_worksheet
from app.formats.sheets.fmea_export import worksheet_csv, worksheet_xlsx
from app.formats.sheets.opening import open_sheet


def read(content, **options):
    return read_worksheet(open_sheet(content), **options).rows


@pytest.mark.parametrize(
    "headings",
    [
        "Item / Function;Potential Failure Mode;Potential Cause(s) of Failure;S;O;D",
        "Process step;FAILURE MODE;Potential cause(s)/mechanism(s) of failure;Sev;Occ.;Det",
        "Component;Mode;Root cause;Severity (1-10);Occurrence rating;Detection (D)",
    ],
)
def test_the_usual_headings(headings):
    [(row, _)] = read(f"FMEA of the plant\n\n{headings}\nPump;Leaks;Wear;7;2,5;High")
    assert row == Row(
        item="Pump",
        failure_mode="Leaks",
        cause="Wear",
        severity=7,
        occurrence=2.5,
        detection="High",
    )


def test_a_heading_that_names_another_scale_gets_a_note():
    sheet = open_sheet("Cause;Severity (1–5);Occurrence (1-10);Detection (1 to 4)\nWear;5;2;3")
    [note] = read_worksheet(sheet).notes
    assert note.startswith('The ratings under "Severity (1–5)", "Detection (1 to 4)" are taken')


def test_a_standard_form_with_two_tiers_of_headings_and_merged_cells():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        for column, heading in {
            0: "Item",
            1: "Sev",
            2: "Cause",
            3: "Occ",
            6: "Det",
            7: "RPN",
            8: "Recommended action",
        }.items():
            sheet.merge_range(0, column, 1, column, heading)
        sheet.merge_range(0, 4, 0, 5, "Current controls")
        sheet.merge_range(0, 9, 0, 11, "Action results")
        sheet.write_row(1, 4, ["Prevention", "Detection"])
        sheet.write_row(1, 9, ["Sev", "Occ", "Det"])
        sheet.merge_range("A3:A4", "Pump")
        sheet.merge_range("B3:B4", "8")
        sheet.write_row(2, 2, ["Wear", 3, "Oil", "Listen", 4, 96, "Seal it", 8, 1, 4])
        sheet.write_row(3, 2, ["Rust", 2, "", "", 5, 80])
    (wear, [action]), (rust, none) = read(content.getvalue())
    assert (wear.detective_controls, wear.detection, wear.occurrence) == ("Listen", "4", "3")
    assert action == Action(action="Seal it", severity=8, occurrence=1, detection=4)
    assert (rust.item, rust.severity, none) == ("Pump", "8", [])


def test_several_columns_for_one_text_are_joined():
    [(row, _)] = read("Item,Function,Local effect,End effect,S,O,D\nPump,Lift,,Dry,1,2,3")
    assert (row.item, row.effect) == ("Pump; Lift", "Dry")


def test_other_headings_are_mapped_by_name_or_letter():
    text = "Ursache,B,A,E\nWear,7,2,3"
    with pytest.raises(InvalidInputError, match='"Severity" is needed'):
        read(text)
    mapping = {"Ursache": "cause", "B": "severity", "A": "occurrence", "column D": "detection"}
    assert read(text, mapping=mapping)[0][0] == Row(
        cause="Wear", severity=7, occurrence=2, detection=3
    )


@pytest.mark.parametrize(
    "due", ["2030-02-28", "28.2.2030", "2/28/2030", "28 Feb 2030", "February 28, 2030"]
)
def test_dates_placeholders_and_a_total(due):
    [(row, [action])] = read(f"cause;S;O;D;due;status\nWear;1;n/a;3;{due};Closed.\nTotal;11;;;;")
    assert (row.occurrence, action.due, action.status) == ("", date(2030, 2, 28), "done")


def workbook(rows, *merges):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        for cells in merges:
            sheet.merge_range(cells, "")
        for index, row in enumerate(rows):
            sheet.write_row(index, 0, row.split(";"))
    return content.getvalue()


def test_the_form_of_aiag_and_vda():
    [(row, [action])] = read(
        "Process Item;Severity (S) of FE;Failure Cause (FC);Current Prevention Control (PC) of FC;"
        "Occurrence (O) of FC;Current Detection Controls (DC) of FC or FM;Detection (D) of FC/FM;"
        "AP;Prevention Action;Detection Action;Status;Severity (S);Occurrence (O);Detection (D)\n"
        "Pump;8;Wear;Oil;3;Listen;4;H;Seal it;Test it;Decision pending;7;1;2"
    )
    controls = {"preventive_controls": "Oil", "detective_controls": "Listen"}
    assert row == Row(item="Pump", cause="Wear", severity=8, occurrence=3, detection=4, **controls)
    assert action == Action(action="Seal it; Test it", severity=7, occurrence=1, detection=2)


@pytest.mark.parametrize("present", ["Gravity;O;D;Action", "Gravity;Often;Found;RPN"])
def test_a_revised_rating_never_stands_in_for_one_under_an_unknown_heading(present):
    text = f"Cause;{present};S;O;D\nWear;9;2;3;54;1;1;1"
    with pytest.raises(InvalidInputError, match='"Severity" is needed'):
        read(text)
    [(row, [action])] = read(
        text, mapping={"B": "severity", "C": "occurrence", "column D": "detection"}
    )
    assert (row.severity, action.severity) == ("9", "1")


def test_an_upper_tier_says_which_ratings_are_revised():
    lines = ["Item;Cause;Revised;;;Initial", ";;S;O;D;S;O;D", "Pump;Wear;1;1;1;7;8;9"]
    [(row, [action])] = read(workbook(lines, "A1:A2", "B1:B2", "C1:E1", "F1:H1"))
    assert (row.detection, action.detection) == ("9", "1")


def test_a_row_is_not_taken_for_headings_or_a_total():
    rows = read("Item;Mode;S;O;D;Note\nSystem;Failure;High (7);Medium;Low;\nSum;Overflows;1;2;3;")
    assert [(row.item, row.occurrence) for row, _ in rows] == [("System", "Moderate"), ("Sum", "2")]


def test_several_controls_beside_merged_cells_are_one_row():
    lines = [
        "Cause;S;O;D;Controls;Action",
        "Wear;1;2;3;Look;Oil it",
        ";;;;Listen",
        "Rust;1;2;3;;None",
    ]
    (wear, [action]), (_, none) = read(workbook(lines, *(f"{c}2:{c}3" for c in "ABCDF")))
    assert (wear.detective_controls, action.action, none) == ("Look\nListen", "Oil it", [])


@pytest.mark.parametrize("cell", ["6/7/08", "06/08/09", "6/7/2008", "8-Jun", "06-08", "8,10"])
def test_a_rating_that_became_a_date_or_reads_two_ways_is_refused(cell):
    with pytest.raises(InvalidInputError, match=r"is a date|could be"):
        read(f"Cause;S;O;D\nWear;{cell};2;3")


def test_a_new_probability_follows_its_heading_and_is_not_split():
    [(_, [action])] = read("Cause;S;O;D;New probability (%)\nWear;1;2;3;0,5")
    assert action.probability == 0.005
    with pytest.raises(InvalidInputError, match="split a number"):
        read("Cause,S,O,D,New probability,Note\nWear,1,2,3,0,005")


def test_signs_of_shifted_cells_are_noted():
    notes = read_worksheet(open_sheet("Cause,S,O,D,RPN\nRust,1,2,3,6\nWear,7,5,2,3,")).notes
    assert [note.endswith("Check row 3.") for note in notes] == [True, True]


def test_a_due_date_in_words_is_kept_with_its_action():
    reading = read_worksheet(open_sheet("Cause;S;O;D;Action;Due\nWear;1;2;3;Oil it;Q3"))
    assert (reading.rows[0][1], len(reading.notes)) == ([Action(action="Oil it (due: Q3)")], 1)


def test_every_error_is_named_with_its_cell():
    with pytest.raises(InvalidInputError) as refusal:
        read("cause,S,O,D,status\nWear,11,2,3,\nRust,1,often,3,soon")
    assert [problem.field for problem in refusal.value.problems] == ["B2", "C3", "E3"]


def test_two_columns_for_one_rating_are_not_guessed_at():
    with pytest.raises(InvalidInputError, match="already"):
        read("cause,S,O,D,Severity\nWear,1,2,3,4")


@pytest.mark.parametrize("write", [worksheet_xlsx, worksheet_csv])
def test_an_export_imports_back_unchanged(write):
    key = uuid4()
    first = Action(
        action="=1+1",
        owner="@Ann",
        due=date(2030, 1, 2),
        status="done",
        occurrence=2,
        probability=1e-7,
    )
    second = Action(probability={"type": "fuzzy", "points": [0.1, 0.2, 0.30000000000000004]})
    rated = Row(
        item="007", cause='a, "b"\nc', effect="#N/A", severity="High", occurrence="6,7,9", event=key
    )
    rows = [
        (rated, [first, second, Action()]),
        (rated, []),
        (Row(), [Action(probability={"type": "exponential", "rate": 2e-6})]),
        (
            Row(
                item="<r>x</r>",
                failure_mode="نشتی",
                cause="_x000D_",
                severity="panel",
                detection="panel 2.5",
            ),
            [],
        ),
        (Row(), []),
    ]
    assert read(write(entries(as_records(rows)), {key: "1e3"}), events={"1e3": key}) == rows
