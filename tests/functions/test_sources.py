"""Every function says where it comes from, and claims no more than was opened or compared."""

import pytest

from xlthermo.cli.functions import reference
from xlthermo.core.sources import Citation, Provenance, Work
from xlthermo.functions import all_functions, find


def test_no_function_lacks_a_source():
    assert [f.name for f in all_functions(optional=True) if not f.provenance.cited] == []


def test_a_source_is_one_line():
    assert [f.name for f in all_functions(optional=True) if "\n" in f.source] == []


def test_the_work_stays_apart_from_the_place_and_the_check():
    book, paper = Work("A book", opened=True), Work("A paper")
    provenance = Provenance.of((book.at("equation (2.1)"), paper, "a heat balance"), "a program")
    assert provenance.citations == (Citation(book, "equation (2.1)"), Citation(paper))
    assert str(provenance) == (
        "A book, equation (2.1); A paper (recalled, not opened); a heat balance. "
        "Checked against a program."
    )


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("EFFECTIVE_DEPTH", "buried pipes (in Ukrainian), equation (2.11)."),
        ("STEAM_H_PT", "IF97 for water and steam (recalled, not opened)"),
        ("h_pT", "Checked against pyXSteam."),
    ],
)
def test_the_command_shows_it(name, words, capsys):
    reference([name])
    assert words in find(name).source
    assert f"\nSource: {find(name).source}\n" in capsys.readouterr().out
