"""Fits against the normal equations, lmfit, and data made from known parameters."""

import math
import time

import lmfit
import numpy as np
import pytest
import scipy

from xlthermo.errors import InputError, NoSolutionError, OutOfRangeError
from xlthermo.optimize import error_bars, least_squares

X = np.linspace(1, 10, 25)
NOISE = np.random.default_rng(1).normal(0, 0.05, len(X))


def line(b):
    return b[0] + b[1] * X


def decay(b):
    return b[0] + b[1] * np.exp(-b[2] * X)


def test_a_line_has_the_textbook_errors_and_intervals():
    y = line([2, 0.5]) + NOISE
    fit, known = least_squares(line, y, [0, 0]), scipy.stats.linregress(X, y)
    bars = error_bars(fit)
    assert fit.settled and fit.x == pytest.approx([known.intercept, known.slope], rel=1e-10)
    assert bars.standard_errors == pytest.approx([known.intercept_stderr, known.stderr], rel=1e-8)
    assert bars.margins / bars.standard_errors == pytest.approx(2.0687, abs=1e-4)  # t(0.975, 23)
    assert bars.correlations[0, 1] == pytest.approx(-X.mean() / math.sqrt(np.mean(X**2)))


@pytest.mark.parametrize("absolute", [False, True])
def test_a_weighted_curve_agrees_with_lmfit(absolute):
    sigma = 0.02 + 0.01 * X
    y = decay([1, 5, 0.4]) + NOISE
    fit = least_squares(decay, y, [0, 1, 1], sigma=sigma)
    start = lmfit.create_params(a=1, b=5, c=0.4)
    known = lmfit.minimize(
        lambda p: (decay([x.value for x in p.values()]) - y) / sigma,
        start,
        scale_covar=not absolute,
        ftol=1e-14,
    )
    assert fit.rss == pytest.approx(known.chisqr, rel=1e-9)
    assert fit.x == pytest.approx([p.value for p in known.params.values()], rel=1e-6)
    errors = error_bars(fit, absolute_sigma=absolute).standard_errors
    assert errors == pytest.approx([p.stderr for p in known.params.values()], rel=1e-3)


@pytest.mark.parametrize(
    ("model", "true", "start"),
    [
        (line, [0, 3], [1, 1]),  # a parameter that ends at 0
        (lambda b: b[0] * X ** b[1], [2e-9, 4.5], [1, 1]),
        (lambda b: b[0] * np.exp(-((X + 45000 - b[1]) ** 2)), [3, 45005], [1, 45004.5]),  # a date
        (lambda b: b[0] * (1 - np.exp(-b[1] * X)), [200, 0.5], [1, 30]),  # a start on a plateau
        (lambda b: np.sqrt(b[0] - X) * b[1], [10.5, 2], [9, 1]),  # no value at the start
    ],
)
def test_exact_data_give_their_parameters_back(model, true, start):
    fit = least_squares(model, model(np.array(true, float)), start)
    assert fit.settled and fit.x == pytest.approx(true, rel=1e-9, abs=1e-13 * max(true))
    assert error_bars(fit).undetermined == ()


def test_parameters_that_the_data_cannot_tell_apart_get_no_error_bar():
    y = line([2, 0.5]) + NOISE
    fit = least_squares(lambda b: b[0] + b[1] * b[2] * X + 0 * b[3], y, [1, 1, 3, 7])
    bars = error_bars(fit)
    assert bars.undetermined == ((1, 2), (3,)) and np.isnan(bars.standard_errors[1:]).all()
    assert bars.degrees_of_freedom == 23 and fit.x[3] == pytest.approx(7)
    assert bars.standard_errors[0] == pytest.approx(scipy.stats.linregress(X, y).intercept_stderr)


def test_a_hidden_tie_is_found_as_well():
    y = np.exp(1 + 0.1 * X) + NOISE
    fit = least_squares(lambda b: b[0] * np.exp(b[1] + b[2] * X), y, [2, 0.5, 0.2])
    assert error_bars(fit).undetermined == ((0, 1),)


def test_a_bound_holds_its_parameter_exactly():
    y = line([-1, 0.5]) + NOISE
    fit = least_squares(line, y, [1, 1], lower=[0, -math.inf])
    assert fit.settled and fit.on_bound == (True, False)
    assert fit.x.tolist() == [0, pytest.approx(X @ y / (X @ X), rel=1e-10)]
    assert math.isnan(error_bars(fit).standard_errors[0])


@pytest.mark.parametrize("loss", ["huber", "soft_l1", "cauchy"])
def test_a_robust_loss_discounts_outliers(loss):
    y = line([2, 0.5]) + NOISE
    clean = scipy.stats.linregress(X, y)
    y[[3, 22]] += [-8, 15]
    fit = least_squares(line, y, [1, 1], loss=loss)
    assert fit.settled and fit.x[1] == pytest.approx(clean.slope, abs=3 * clean.stderr)
    assert 0.5 < error_bars(fit).standard_errors[1] / clean.stderr < 2


def test_a_stopped_fit_has_not_settled():
    calls = []

    def slow(b):
        calls.append(b)
        if len(calls) == 5:
            time.sleep(0.11)
        return decay(b)

    fit = least_squares(slow, decay([1, 5, 0.4]), [0, 1, 1], progress=lambda p: p.evaluations > 0)
    assert (fit.settled, fit.stopped) == (False, "cancelled")


def test_bad_input_is_refused():
    def nowhere(b):
        raise OutOfRangeError("never")

    with pytest.raises(NoSolutionError, match="error at the start"):
        least_squares(nowhere, X, [1])
    for options in ({"sigma": 0}, {"loss": "nice"}, {"lower": 2, "upper": 1}):
        with pytest.raises(InputError):
            least_squares(line, X, [1, 1], **options)
