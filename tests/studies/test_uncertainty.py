"""Uncertainty, against the `uncertainties` package and distributions known in closed form."""

import math

import numpy as np
import pytest
import scipy.stats
import uncertainties
from uncertainties import umath

from tests.support.studied import as_json, computed, plate
from xlthermo.studies import Model, Seek, Solve, Uncertainty


def report(cells, spreads, watch="B1", **options):
    return Uncertainty(spreads, [watch], **options).run(Model.open(computed(cells))).as_dict()


def test_first_order_agrees_with_an_outside_library():
    cells = {"A1": 2.5, "A2": 90, "A3": 20, "B1": "=A1*(A2-A3)/LN(A2/A3)"}
    spreads = ["A1=1.5%", "A2=uniform 87 93", "A3=triangular 18 20 22"]
    found = report(cells, spreads, samples=2000)["outputs"]["B1"]
    sds = 2.5 * 0.015, scipy.stats.uniform(87, 6).std(), scipy.stats.triang(0.5, 18, 4).std()
    flow, hot, cold = map(uncertainties.ufloat, (2.5, 90, 20), sds)
    heat = flow * (hot - cold) / umath.log(hot / cold)
    parts = [(heat.derivatives[x] * x.s / heat.s) ** 2 for x in (flow, hot, cold)]
    assert (found["value"], found["standard_uncertainty"]) == pytest.approx((heat.n, heat.s))
    assert found["shares"] == pytest.approx(dict(zip(("A1", "A2", "A3"), parts, strict=True)), 1e-5)
    assert (found["mean"], found["sd"]) == pytest.approx((heat.n, heat.s), rel=0.03)
    assert found["methods_agree"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("spread", "law"),
    [
        ("2", scipy.stats.norm(40, 2)),
        ("±5%", scipy.stats.norm(40, 2)),
        ("0,5", scipy.stats.norm(40, 0.5)),
        ("9 °F", scipy.stats.norm(40, 5)),
        ("2 K", scipy.stats.norm(40, 2)),
        ("C1", scipy.stats.norm(40, 3)),
        ("normal 45 3", scipy.stats.norm(45, 3)),
        ("uniform 30 50", scipy.stats.uniform(30, 20)),
        ("Uniform(-30, 50)", scipy.stats.uniform(-30, 80)),
        ("rectangular 10%", scipy.stats.uniform(36, 8)),
        ("triangular 30 35 50", scipy.stats.triang(0.25, 30, 20)),
        ("triangular 30 30 50", scipy.stats.triang(0, 30, 20)),
        ("triangular 30 to 50", scipy.stats.triang(0.5, 30, 20)),
    ],
)
def test_each_distribution(spread, law):
    cells = {"A1": 40, "B1": "°C", "C1": 3, "D1": "=A1"}
    found = report(cells, [f"A1={spread}"], "D1", samples=1000)["outputs"]["D1"]
    assert (found["value"], found["standard_uncertainty"]) == pytest.approx((law.mean(), law.std()))
    sampled = [found[key] for key in ("mean", "sd", "low", "high")]
    assert sampled == pytest.approx(
        [law.mean(), law.std(), *law.interval(0.95)], abs=law.std() / 30
    )
    assert found["methods_agree"]


@pytest.mark.slow
@pytest.mark.parametrize("spread", ["2", "uniform 3.4641016"])
@pytest.mark.parametrize("r", [0.9, -0.5, 1])
def test_correlated_inputs(spread, r):
    cells, spreads = {"A1": 90, "A2": 70, "B1": "=A1-2*A2"}, [f"A1={spread}", f"A2={spread}"]
    found = report(cells, spreads, correlations=[f"A1,A2={r}"], samples=3000)["outputs"]["B1"]
    a, b = uncertainties.correlated_values([90, 70], 4 * np.array([[1, r], [r, 1]]))
    assert found["standard_uncertainty"] == pytest.approx((a - 2 * b).s)
    assert found["sd"] == pytest.approx((a - 2 * b).s, rel=0.015)
    assert sum(found["shares"].values()) == pytest.approx(1)


def test_it_says_when_the_methods_disagree():
    """The square of a standard normal is chi-squared, though its slope at the mean is 0."""
    found = report({"A1": 0, "B1": "=A1^2"}, ["A1=1"], samples=2000)
    output = found["outputs"]["B1"]
    assert (output["standard_uncertainty"], output["shares"]) == (0, {"A1": 0})
    expected = 1, math.sqrt(2), scipy.stats.chi2(1).ppf(0.975)
    assert (output["mean"], output["sd"], output["high"]) == pytest.approx(expected, rel=0.03)
    assert "disagree" in found["warnings"][0]


def test_it_says_when_samples_leave_a_range():
    found = report({"A1": 371.946, "B1": "=STEAM_PSAT(A1)"}, ["A1=2"], samples=1000)
    failed = found["outputs"]["B1"]["failed_samples"]
    assert failed == pytest.approx(1000 * scipy.stats.norm.sf(1), abs=1)
    assert f"{failed} of 1,000 samples" in found["warnings"][0]
    assert "at most 373.946 °C" in found["warnings"][0]


def test_at_the_edge_of_a_range_the_slope_is_taken_on_one_side():
    found = report({"A1": 0, "B1": "=IF(A1<0,NA(),3*A1)"}, ["A1=2"], samples=0)["outputs"]["B1"]
    assert (found["standard_uncertainty"], found["mean"]) == (pytest.approx(6), None)


def test_the_seed_decides_the_samples(run, book):
    args = "uncertainty", book, "--spread", "B2=10%", "--watch", "cost", "--samples", "50"
    first, again, other = (as_json(run, *args, "--seed", seed)["outputs"] for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.slow
@pytest.mark.parametrize("each", [Solve(), Seek("B7", 0, "B2", lower=0.01)])
def test_through_a_search(each):
    """The best thickness is √price / 10, where the cost's slope in B7 is 0."""
    study = Uncertainty(["price=0.2"], ["B2"], samples=20, each=each)
    found = study.run(Model.open(plate({"B7": "=100-price/B2^2"}))).as_dict()["outputs"]["B2"]
    assert (found["value"], found["standard_uncertainty"]) == pytest.approx((0.2, 0.005), rel=1e-4)
    assert found["sd"] == pytest.approx(0.005, rel=0.2)


def test_a_percentage_of_a_percentage_is_explained():
    def as_percent(book):
        book.worksheets()[0].write("A1", 0.8, book.add_format({"num_format": "0%"}))

    model = Model.open(computed({"B1": "=A1"}, then=as_percent))
    (warning,) = Uncertainty(["A1=5%"], ["B1"], samples=0).run(model).warnings
    assert "4 percentage points" in warning


@pytest.mark.slow
@pytest.mark.parametrize(
    ("args", "cause"),
    [
        ("", "--spread"),
        ("--spread|price", "CELL=SPREAD"),
        ("--spread|price=-1", "negative"),
        ("--spread|price=wide", "must be such as"),
        ("--spread|price=uniform", "needs its numbers"),
        ("--spread|price=unifrom 1 2", "did you mean 'uniform'"),
        ("--spread|price=uniform 5 3", "from low to high"),
        ("--spread|price=uniform 1 2 3", "from low to high"),
        ("--spread|price=triangular 1 9 5", "from low to high"),
        ("--spread|price=1e308", "too"),
        ("--spread|A1=1", "must hold a number"),
        ("--spread|H9=1", "is empty"),
        ("--spread|price=1|--watch|A1", "must hold a number"),
        ("--spread|B2=normal 0 1", "#DIV/0!"),
        ("--spread|price=1|--samples|1", "10 to 1,000,000 samples"),
        ("--spread|price=1|--samples|1000001", "limit"),
        ("--spread|price=1|--correlate|price,B2=0.5", "has no spread"),
        ("--spread|price=1|--spread|B2=1%|--correlate|price,B2=2", "from -1 to 1"),
        ("--spread|price=1|--correlate|price=0.5", "two inputs"),
        (
            "--spread|B1=1|--spread|B2=1%|--spread|B3=1|--correlate|B1,B2=0.9|--correlate|B1,B3=0.9",
            "cannot all hold",
        ),
    ],
)
def test_bad_input(run, book, args, cause):
    status, _, error = run("uncertainty", book, "--watch", "cost", *filter(None, args.split("|")))
    assert (status, cause in error) == (2, True), error
