"""An equation's text as Word's fractions, roots and scripts."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from tests.support.word import linear
from xlthermo.layout import Book, Labels
from xlthermo.layout.equations import equation
from xlthermo.layout.word import markup, maths
from xlthermo.physics import exchangers
from xlthermo.recording.expr import where


def written(text, room=1e6):
    lines = maths.lines(text, room, 14)
    return [linear(etree.fromstring(f"<p {markup.DECLARATIONS}>{x}</p>")) for x in lines]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("R = ln(D/d)/(2·π·λ_{s})", "R=((ln(((D)/(d))))/(2·π·λ_{s}))"),
        ("a·b/c·d", "((a·b)/(c))·d"),
        ("a/b/c", "((a)/(b·c))"),
        ("a/(b + c)/d", "((a)/((b+c)·d))"),
        ("1 − a/b", "1−((a)/(b))"),
        ("√(1 + x²)", "√(1+x^(2))"),
        ("μ_{n}^{2}", "μ_{n}^(2)"),
        ("2,5^0,8·x", "2,5^(0,8)·x"),
        ("2·sin μ/μ", "((2·sin μ)/(μ))"),
        ("|a − b|/|c|", "((|a−b|)/(|c|))"),
        ("Σδ/λ", "Σδ/λ"),
        ("ΣF/Σ(F/R)", "((ΣF)/(Σ(((F)/(R)))))"),
        ("q = 5\u00a0W/(m²·K)", "q=5\u00a0W/(m²·K)"),
    ],
)
def test_a_bar_binds_as_in_arithmetic(text, expected):
    assert written(text) == [expected]


def test_a_long_equation_breaks_and_loses_nothing():
    lines = written("x = (" + " + ".join(map(str, range(100, 140))) + ")/7", room=300)
    assert len(lines) > 3
    assert eval("".join(lines).replace("x=", "")) == pytest.approx(sum(range(100, 140)) / 7)


@pytest.mark.slow
@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.text("ab1²₁_^{}()|√/· =<&Σ", min_size=1, max_size=14))
def test_any_text_gives_well_formed_xml_with_its_letters(text):
    assert "".join(written(text, room=60)).count("a") == text.count("a")


def test_a_document_shows_the_branch_that_is_taken_and_why():
    book = Book(Labels("en"))
    page = book.page("calculation")
    a, b = (page.put(0, i, value) for i, value in enumerate((3.0, 1.0)))
    a.symbol, b.symbol = "a", "b"
    choice = where(a > b, a / b, b)
    assert equation(choice, book.text).text == "a/b if a > b, otherwise b"
    assert equation(choice, book.text, book.value).text == "a/b, since a > b"
    assert "lmtd" not in equation(exchangers.lmtd(a, a, b, b), book.text).text.lower()
