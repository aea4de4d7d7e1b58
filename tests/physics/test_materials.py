"""Materials by name, against the printed tables that they come from and against `ht`."""

import ht
import numpy as np
import pytest
from scipy.integrate import quad

from xlthermo.errors import InputError, OutOfRangeError
from xlthermo.physics.materials import INSULATIONS, fouling_r, insulation_k, metal_k

#: The Thermal Insulation Handbook, section 3.3: λ by mean temperature.
HANDBOOK = {
    "rock wool": {10: 0.033, 50: 0.037, 200: 0.060},
    "Fibreglass": {-20: 0.028, 10: 0.031, 20: 0.032, 50: 0.035, 100: 0.042},
    "calcium silicate": {100: 0.054, 150: 0.058, 200: 0.063, 250: 0.068, 300: 0.074, 350: 0.082},
    "melamine": {10: 0.034, 20: 0.035, 40: 0.039, 50: 0.040, 80: 0.046},
}


@pytest.mark.parametrize("name", HANDBOOK)
def test_an_insulation_is_within_the_handbooks_last_digit(name):
    ts, ks = zip(*HANDBOOK[name].items(), strict=True)
    assert insulation_k(name, np.array(ts)) == pytest.approx(ks, abs=0.0005)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("cellular glass", "Cellular glass"),
        ("polyurethane", "Spray-applied Polyurethane foam, 40 kg/m^3"),
        ("polystyrene", "Expanded polystyrene, molded beads"),
        ("pir", "Polyisocyanurate, aged, unfaced"),
    ],
)
def test_a_recalled_insulation_is_near_ashraes_table(ours, theirs):
    """Makes differ, so this finds only a slip of memory."""
    assert insulation_k(ours, 24) == pytest.approx(ht.k_material(theirs), rel=0.2)


def test_between_two_faces_it_is_the_integral_mean():
    integral = quad(lambda t: insulation_k("mineral wool", t), 40, 500)[0]
    assert insulation_k("mineral wool", 500, 40) == pytest.approx(integral / 460)


def test_every_insulation_conducts_more_when_warmer():
    for row in INSULATIONS.rows:
        ks = insulation_k(row["name"], np.linspace(max(row["t_min"], -40), row["t_max"], 20))
        assert ks[0] > 0.015 and (np.diff(ks) > 0).all(), row["name"]


@pytest.mark.parametrize("args", [("pur", 180), ("pur", 20, 180), ("calsil", -100)])
def test_a_material_is_refused_outside_its_range(args):
    with pytest.raises(OutOfRangeError, match="out of the range of"):
        insulation_k(*args)


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(InputError, match="mineral wool"):
        insulation_k("mineral wol", 50)


@pytest.mark.parametrize("name", ["steel", "stainless steel", "copper", "brass"])
def test_a_metal_is_near_the_design_value_in_ht(name):
    """Those are round values for a whole family of alloys."""
    assert metal_k(name) == pytest.approx(ht.k_material(f"Metals, {name}"), rel=0.25)


@pytest.mark.parametrize(
    ("args", "printed"),
    [
        (("brackish water", 30, 0.5), 0.00035),
        (("brackish water", 30, 2), 0.00018),
        (("brackish water", 60, 0.5), 0.00053),
        (("brackish water", 60, 2), 0.00035),
        (("sea water",), 0.00009),
        (("untreated cooling water", 60, 0.5), 0.00088),
        (("steam", 200), 0.00009),
        (("engine exhaust", 400, 0.5), 0.00176),
    ],
)
def test_fouling_against_a_reprint_in_si_units(args, printed):
    assert fouling_r(*args) == pytest.approx(printed, abs=5e-6)
