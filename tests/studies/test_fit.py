"""`fit` on a user's sheet, against SciPy's `linregress` and `curve_fit` on the same numbers."""

import json
from pathlib import Path

import numpy as np
import pytest
import scipy
from CoolProp.CoolProp import PropsSI

from tests.support.live import edited
from tests.support.saved import workbook
from tests.support.schemas import violations
from tests.support.workbooks import load
from xlthermo.engine import Engine

RE = np.geomspace(1e4, 2e5, 12).round()
NU = (0.023 * RE**0.8 * (1 + np.random.default_rng(3).normal(0, 0.02, 12))).round(1)
COMMAND = ["fit", "nu.xlsx", "--model", "C2:C13", "--data", "B2:B13", "--by", "F1:F2"]


def sheet(formula="=$F$1*A{row}^$F$2", **more):
    cells = {"A1": "Re", "B1": "Nu", "C1": "Model", "E1": "Factor", "E2": "Exponent"}
    cells |= {"F1": 1, "F2": 1}
    for row, (re, nu) in enumerate(zip(RE, NU, strict=True), 2):
        cells |= {f"A{row}": re, f"B{row}": nu, f"C{row}": formula.format(row=row)}
    kept = {place: content for place, content in (cells | more).items() if content is not None}
    Path("nu.xlsx").write_bytes(workbook(kept))


def known(keep=slice(None), **options):
    values, covariance = scipy.optimize.curve_fit(
        lambda re, c, n: c * re**n,
        RE[keep],
        NU[keep],
        [0.02, 0.8],
        xtol=1e-14,
        ftol=1e-14,
        **options,
    )
    return values, np.sqrt(np.diag(covariance))


def fitted(run, *more, command=COMMAND):
    status, out, error = run(*command, *more, "--json")
    assert status == 0, error
    return json.loads(out)


def column(report, key):
    return [parameter[key] for parameter in report["parameters"]]


def test_a_correlation_gets_its_error_bars(run):
    sheet()
    report, (values, errors) = fitted(run), known()
    assert column(report, "cell") == ["S!F1", "S!F2"]
    assert column(report, "value") == pytest.approx(values, rel=1e-6)
    assert column(report, "standard_error") == pytest.approx(errors, rel=1e-4)
    assert column(report, "high") == pytest.approx(values + 2.228139 * errors, rel=1e-5)  # t(10)
    rss = np.sum((values[0] * RE ** values[1] - NU) ** 2)
    assert report["rss"] == pytest.approx(rss)
    assert report["r_squared"] == pytest.approx(1 - rss / (12 * NU.var()))
    line = next(x for x in run(*COMMAND)[1].splitlines() if "Exponent (S!F2)" in x)
    assert line.split()[2:4] == [f"{values[1]:.3f}", f"{errors[1]:.3f}"] and errors[1] > 0.01


@pytest.mark.slow
@pytest.mark.parametrize("absolute", [False, True])
@pytest.mark.parametrize("sigma", ["2%", "D2:D13", "0.02*B2:B13"])
def test_sigma_weighs_the_points(run, sigma, absolute):
    sheet(**{f"D{row}": 0.02 * nu for row, nu in enumerate(NU, 2)})
    report = fitted(run, "--sigma", sigma, *["--absolute-sigma"] * absolute)
    values, errors = known(sigma=0.02 * NU, absolute_sigma=absolute)
    assert column(report, "value") == pytest.approx(values, rel=1e-6)
    assert column(report, "standard_error") == pytest.approx(errors, rel=1e-4)


def test_gaps_are_skipped_and_counted(run):
    sheet(B2=None, C2="=1/0", B3="n/a", B4="=NA()", A5=None)
    report = fitted(run)
    assert (report["points"], report["skipped"]) == (8, 4)
    assert column(report, "value") == pytest.approx(known(slice(4, None))[0], rel=1e-6)


def test_parameters_that_cannot_be_told_apart_are_named(run):
    sheet("=$F$1*$F$3*A{row}^$F$2", F3=2)
    report = fitted(run, command=[*COMMAND[:-1], "F1:F3"])
    assert report["undetermined"] == [["S!F1", "S!F3"]] and "cannot tell" in report["warnings"][0]
    assert column(report, "standard_error") == [None, pytest.approx(known()[1][1], rel=1e-4), None]


def test_a_bound_and_a_robust_loss(run):
    sheet()
    report = fitted(run, "--upper", ";0.75")
    assert column(report, "value") == [pytest.approx(NU @ RE**0.75 / np.sum(RE**1.5)), 0.75]
    assert column(report, "remark") == [None, "on a bound"]
    sheet(B12=900)
    assert column(fitted(run, "--loss", "cauchy"), "value")[1] == pytest.approx(0.8, abs=0.02)


def test_the_model_may_call_our_functions(run):
    """A gauge reads 0.05 MPa low."""
    cells = {"F1": 0}
    for row, p in enumerate((0.2, 0.5, 1, 2), 1):
        t = PropsSI("T", "P", 1e6 * (p + 0.05), "Q", 0, "IF97::Water") - 273.15
        cells |= {f"A{row}": p, f"B{row}": t, f"C{row}": f"=STEAM_TSAT(A{row}+$F$1)"}
    Path("gauge.xlsx").write_bytes(workbook(cells))
    report = fitted(
        run, command=["fit", "gauge.xlsx", "--model", "C1:C4", "--data", "B1:B4", "--by", "F1"]
    )
    assert column(report, "value") == [pytest.approx(0.05, rel=1e-7)]


@pytest.mark.slow
def test_the_sheet_goes_out_of_date_and_is_refreshed(run):
    sheet()
    assert run(*COMMAND, "--lower", 0, "-o", "fitted.xlsx")[0] == 0
    content = Path("fitted.xlsx").read_bytes()
    assert violations(Path("fitted.xlsx")) == [] and len(load(content)["Fit"]._charts) == 2
    assert ("Cell", "Re", "Data") in [row[:3] for row in load(content)["Fit"].values]
    assert load(content, values=True)["S"]["F2"].value == pytest.approx(known()[0][1], rel=1e-6)
    assert Engine.open(content).value("Fit!A2").startswith("Up to date")
    Path("edited.xlsx").write_bytes(stale := edited(content, B2="-"))
    assert Engine.open(stale).value("Fit!A2").startswith("Out of date")
    assert run("recalc", "edited.xlsx", "-o", "edited.xlsx")[0] == 0
    assert run("refresh", "edited.xlsx", "-o", "again.xlsx")[0] == 0
    again = load(Path("again.xlsx").read_bytes(), values=True)
    assert again.sheetnames == ["S", "Fit"]
    assert again["S"]["F2"].value == pytest.approx(known(slice(1, None))[0][1], rel=1e-6)


@pytest.mark.parametrize(
    ("cells", "options", "status", "message"),
    [
        ({"B5": "12,5"}, [], 2, "S!B5 holds"),
        ({"C5": None}, [], 2, "S!C5 has no formula"),
        ({"C5": "=$F$1/0"}, [], 1, "S!C5 is #DIV/0!"),
        ({"F2": "=1"}, [], 2, "holds a formula"),
        ({"B5": "=F1"}, [], 2, "must not depend"),
        ({}, ["--data", "B2:B12"], 2, "as many of each"),
        ({}, ["--sigma", "0"], 2, "above 0"),
        ({}, ["--lower", "1;2;3"], 2, "3 values for 2"),
        ({}, ["--lower", "1", "--upper", "1"], 2, "no room"),
        ({}, ["--absolute-sigma"], 2, "--sigma"),
    ],
)
def test_bad_input_is_refused(run, cells, options, status, message):
    sheet(**cells)
    found, _, error = run(*COMMAND, *options, "-o", "out.xlsx")
    assert (found, message in error, Path("out.xlsx").exists()) == (status, True, False)
