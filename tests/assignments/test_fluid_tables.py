import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from xlthermo.assignments._fluid_tables import FluidTables, Medium
from xlthermo.assignments.framework import making
from xlthermo.layout import Book
from xlthermo.physics.steam import steam_latent_heat, steam_psat
from xlthermo.recording.evaluate import Evaluator
from xlthermo.recording.expr import Variable


@pytest.fixture(scope="module")
def tables():
    page = Book(making.labels("exchanger")).page("page.properties")
    return FluidTables(page, ("water", "oil", "air", "flue_gas"), (0.13, 0.11, 0))


def on_sheet(formula, values):
    cell = Variable("x")
    return Evaluator({cell: values})(formula(cell))


@pytest.mark.parametrize("quantity", ["v", "cp", "k", "mu", "pr"])
@pytest.mark.parametrize(
    ("fluid", "low", "high"), [("water", 0, 255), ("air", -50, 1700), ("flue_gas", 0, 1700)]
)
def test_the_error_that_the_sheet_states(tables, fluid, low, high, quantity):
    medium, t = Medium.of(tables, {fluid: True}), np.linspace(low, high, 700)
    found = on_sheet(lambda x: medium.get(quantity, x), t)
    assert abs(found / tables.exact(fluid, quantity, t) - 1).max() < 0.003


def test_saturation(tables):
    t = np.linspace(0.02, 254, 700)
    p = steam_psat(t)
    assert abs(on_sheet(tables.t_sat, p) - t).max() < 0.03
    latent = on_sheet(lambda x: tables.latent_heat(x, tables.t_sat(x)), p)
    assert latent == pytest.approx(steam_latent_heat(p), rel=2e-4)


@pytest.mark.parametrize(("quantity", "name", "scale"), [("cp", "C", 1e-3), ("mu", "V", 1)])
def test_the_oil_is_coolprops(tables, quantity, name, scale):
    medium, t = Medium.of(tables, {"oil": True}), np.linspace(20, 300, 200)
    expected = scale * PropsSI(name, "T", t + 273.15, "P", 1e6, "INCOMP::T66")
    found = on_sheet(lambda x: medium.get(quantity, x), t)
    assert found == pytest.approx(expected, rel=0.01)
