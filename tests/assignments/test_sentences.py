"""Conclusions, verdicts and captions follow their numbers, in the report's language."""

import functools
import re

import pytest

from xlthermo import assignments
from xlthermo.assignments.framework.case import Request, TitlePage
from xlthermo.assignments.framework.making import declare


@functools.cache
def book(name, variant, lang="en", **inputs):
    return declare(name, Request(variant, inputs, lang=lang, report=TitlePage())).book


def printed(*args, **inputs):
    pages = [page for page in book(*args, **inputs).pages if not page.helper]
    cells = (cell for page in pages for cell in page.cells if cell.row not in page.sheet_only)
    return "\n".join(cell.value for cell in cells if isinstance(cell.value, str)).replace(
        "\xa0", " "
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "variant", "inputs", "said", "unsaid"),
    [
        (
            "gas-turbine",
            "72",
            {},
            "best efficiency, 4.656, regeneration raises",
            "At this pressure",
        ),
        ("exchanger-cost", "48", {}, "one more tube would take it below", "inside the allowed"),
        ("exchanger-cost", "48", {}, "Both reach the same cost", " 0 % more"),
        ("exchanger-cost", "91", {}, "the lower Reynolds number is 11116.", "one more tube"),
        ("economic-insulation", "48", {"thickness_max": 0.02}, "stays near 0.02 m", "round the"),
        ("economic-insulation", "48", {"thickness_max": 0.02}, "At 0.01 m the", "At 0.02 m the"),
        ("economic-insulation", "09", {"price_heat": 0.01}, "no thickness", "most profitable"),
        ("load-dispatch", "58", {"load_mean": 0.98}, "optimum is 1.", "costs nothing"),
        ("wall", "Lviv", {"r_required": 0.5}, "meets it without insulation", "is 0 mm"),
        ("wall", "Lviv", {"r_required": 0.5}, "stays dry all year", "at most 0 kg"),
        ("room", "Lviv", {"q_other": 5000, "t_lowest": 19.9}, "needs no radiator", "Sections: 0"),
        ("room", "Lviv", {"q_other": 5000, "t_lowest": 19.9}, "first drop already", "after 0 h"),
        ("exchanger-types", "9", {}, "% less, because", "% more."),
    ],
)
def test_the_sentence_fits_the_case(name, variant, inputs, said, unsaid):
    text = printed(name, variant, **inputs)
    assert said in text
    assert unsaid not in text


def test_lab_2s_written_tasks_are_answered_with_the_variants_numbers():
    text = printed("economic-insulation", "48", thickness_max=0.02)
    assert "The internal one is chosen: the thickness, 0.02 m" in text
    for words in ("The objective function is", "like a real main", "technical and economic"):
        assert words in text


@pytest.mark.slow
def test_a_ukrainian_wall_has_the_courses_words():
    names, text = book("wall", "Lviv", "uk").names, printed("wall", "Lviv", "uk")
    assert (names["variant"].value, names["condition"].value) == ("Львів", "Б")
    assert "пір повітропроникненню" in text
    assert not re.search("Lviv|пір повітропроникності", text)


@pytest.mark.slow
def test_a_pair_of_fluids_is_named_in_the_language_and_read_back():
    shown = book("exchanger", "steam-air", "uk").names["variant"].value
    assert shown == "пара – повітря"
    assert assignments.make("exchanger", shown).variant == "steam-air"


@pytest.mark.slow
def test_a_table_may_have_the_former_headings_and_choices(tmp_path):
    path = tmp_path / "own.csv"
    rows = "variant;Температура гарячого на вході;arrangement\nwater-water;140;Протитечія"
    path.write_text(rows, encoding="utf-8")
    assert assignments.make("exchanger", "water-water", table=path).inputs["t_hot_in"] == 140
