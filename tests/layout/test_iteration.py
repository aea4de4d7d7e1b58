"""The passes of an iteration, against roots that are known."""

import math

import numpy as np
import pytest

from xlthermo.layout import Book, Labels
from xlthermo.layout.iteration import Iteration, along_rows, down_a_column

#: The x at which cos x = x.
DOTTIE = 0.7390851332151607


@pytest.fixture
def page():
    return Book(Labels("en")).page("calculation", helper=True)


@pytest.mark.parametrize(("passes", "settled"), [(2, False), (7, True)])
def test_the_secant_settles_each_row_and_says_whether_it_has(page, passes, settled):
    found = along_rows(page.table(2), lambda xs: map(np.cos, xs), [0.0, 1.5], passes)
    assert page.book.value(found.settled(1e-5)) == settled
    assert ([x.value for x in found.last.found] == pytest.approx([DOTTIE] * 2)) == settled


def test_herons_steps_go_down_a_column(page):
    found = down_a_column(page.table(7), "", "x", 1.0, lambda x: (x + 2 / x) / 2, digits=6)
    assert found.last.found[0].value == pytest.approx(math.sqrt(2), rel=1e-14)
    assert page.book.value(found.settled(1e-12, relative=True))


def test_a_shortened_step_settles_what_a_full_one_swings_about(page):
    passes = Iteration([0.0])
    for row in range(4):
        x = page.put(row, 1, *passes.by_step(passes.step_length(0)))
        passes.record([x], [4 - x])
    assert x.value == pytest.approx(2)
