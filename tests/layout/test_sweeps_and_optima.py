"""On y = a·x − x², whose peak is a²/4 at x = a/2."""

import pytest

from xlthermo.assignments.framework.making import labels
from xlthermo.core.arguments import Number
from xlthermo.layout import Book, Verbatim, optima
from xlthermo.layout.sweeps import Family, Sweep, evenly


def hill(a, x, sign=1):
    book = Book(labels("load-dispatch"))
    page = book.page(Verbatim("Hill"))
    a = page.input("slope", "a", Number(""), a, label=Verbatim("Slope"))
    x = page.changing("place", "x", "m", x, label=Verbatim("Place"))
    return page, a, x, page.step("height", "y", "", sign * (a * x - x**2), label=Verbatim("Height"))


@pytest.mark.parametrize(("sign", "goal"), [(1, "max"), (-1, "min")])
def test_a_family_finds_each_peak_between_its_points_or_on_a_bound(sign, goal):
    page, a, x, y = hill(3, 1.5, sign)
    sweep = Sweep(page, x, evenly(0, 4, 9)).show(y)
    family = Family(page, sweep, y, a, [-1, 0.2, 3.3, 7.9, 20], goal)
    places, heights = ([cell.value for cell in span] for span in family.peaks)
    assert places == pytest.approx([0, 0.1, 1.65, 3.95, 4])
    assert heights == pytest.approx([sign * h for h in (0, 0.01, 2.7225, 15.6025, 64)])


def test_a_sweep_too_wide_for_the_page_goes_on_below():
    page, _, x, y = hill(3, 1.5)
    chain = [y]
    for i in range(14):
        chain.append(page.step(f"more_{i}", "", "", chain[-1] + 1, label=Verbatim("More")))
    sweep = Sweep(page, x, [1, 3]).show(*chain)
    assert [cell.value for cell in sweep[chain[-1]]] == [16, 14]
    assert page.width == 11


@pytest.mark.parametrize(
    ("a", "x", "words"),
    [
        (3, 1.5, []),
        (3, 1.5001, []),
        (3, 1.51, ["stale"]),
        (3, 1.49, ["stale"]),
        (9, 4, ["upper bound"]),
        (-1, 0, ["lower bound"]),
        (3, 4, ["stale", "upper bound"]),
        (9, 4.5, ["stale", "upper bound"]),
    ],
)
def test_an_optimum_says_when_it_is_stale_or_on_a_bound(a, x, words):
    page, _, x, y = hill(a, x)
    best = optima.Optimum(x, 0, 4, y)
    optima.store(page, best)
    best.verdict(page)
    for word, warning in zip(words, page.book.warnings(), strict=True):
        assert word in warning
    assert [(c.relation, c.right) for c in page.model.constraints] == [(">=", "0"), ("<=", "4")]
