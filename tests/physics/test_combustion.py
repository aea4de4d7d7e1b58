import pytest
from CoolProp.CoolProp import PropsSI

from xlthermo import data
from xlthermo.errors import InputError
from xlthermo.physics import combustion as c
from xlthermo.physics.blowdown import blowdown_loss, blowdown_rate, flash_steam

COAL = "C 67, H 4.4, O 7.3, N 1.3, S 1, moisture 8, ash 11"


def test_excess_air_of_methane():
    assert c.excess_air("Methane", [0.005, "3 %", 0.07]) == pytest.approx(
        [0.0219, 0.1496, 0.4492], abs=5e-5
    )


@pytest.mark.parametrize(
    ("gas", "kj_per_mol", "molar_mass"),
    [  # The gross values at 25 °C of ISO 6976, model-recalled.
        ("CH4", 890.6, 16.043),
        ("C2H6", 1560.7, 30.07),
        ("propane", 2219.2, 44.097),
        ("n-butane", 2877.4, 58.123),
        ("C2", 1560.7, 30.07),
        ("iC4", 2868.2, 58.123),
        ("H2", 285.8, 2.016),
        ("CO", 283.0, 28.01),
        ("H2S", 562.0, 34.08),
        ("C2H4", 1411.2, 28.054),
    ],
)
def test_heating_values_of_gases(gas, kj_per_mol, molar_mass):
    assert c.fuel_hhv(gas) == pytest.approx(1000 * kj_per_mol / molar_mass, rel=5e-4)
    assert c.fuel_property(gas, "hhv_volume") == pytest.approx(kj_per_mol / 0.022414, rel=5e-4)


def test_the_estimate_from_an_analysis_is_near_a_known_value():
    assert c.fuel_hhv("C 84.12, H 15.88") == pytest.approx(47_890, rel=0.02)  # liquid octane
    assert c.fuel_hhv("C 44.45, H 6.22, O 49.33") == pytest.approx(17_400, rel=0.025)  # cellulose
    assert c.fuel_lhv(COAL, 28_000) == pytest.approx(28_000 - 2442 * (8.94 * 0.044 + 0.08), abs=1)


@pytest.mark.parametrize(
    "fuel",
    [
        "CH4 60, CO2 40",
        "60% methane; 40% carbon dioxide",
        "ch4=0.6 co2=0.4",
        "CH₄: 60,0 %; CO₂: 40,0 %",
        "CH4:0.6,CO2:0.4",
        "CH4 59.4, CO2 39.6",
        "СН4 60, СО2 40",  # in Cyrillic
        "C1 60, CO2 40",
        "60CH4,40CO2",
        "methane 60+carbon dioxide 40",
        "CH4\t60\nCO2\t40",
        [["CH4", 0.6], ["CO2", 0.4]],
        [["Gas", "% by volume"], ["CH4", 60], [None, None], ["CO2", "40"], ["N2", None], ["C", 0]],
        [["CH4", "CO2"], [60, 40]],
        [["CH4", "CO2", "N2"], ["60 %", "40 %", 0]],
    ],
)
def test_a_composition_as_people_write_it(fuel):
    molar_mass = 0.6 * 16.043 + 0.4 * 44.009
    assert c.fuel_hhv(fuel) == pytest.approx(0.6 * 890_600 / molar_mass, rel=1e-4)


@pytest.mark.parametrize("fuel", [row["name"] for row in data.load("combustion/fuels").rows])
def test_each_fuel_keeps_its_mass_and_gives_back_its_excess_air(fuel):
    parts = ("c", "h", "o", "n", "s", "moisture", "ash")
    assert sum(c.fuel_property(fuel, part) for part in parts) == pytest.approx(1)
    mass, volume, co2, h2o, o2, so2 = c.flue_gas(fuel, 0.3, 0.01)
    rest = (28.965 - 0.2095 * 31.998) / 0.7905
    molar = 44.009 * co2 + 18.015 * h2o + 31.998 * o2 + 64.06 * so2
    molar += rest * (1 - co2 - h2o - o2 - so2)
    assert volume / 22.414 * molar == pytest.approx(mass, rel=1e-4)
    assert c.excess_air(fuel, o2 / (1 - h2o)) == pytest.approx(0.3)
    assert c.excess_air_co2(fuel, co2 / (1 - h2o)) == pytest.approx(0.3)


def test_air_by_the_handbook_formula():
    volume = 0.0889 * (67 + 0.375 * 1) + 0.265 * 4.4 - 0.0333 * 7.3
    assert c.combustion_air(COAL)[1] == pytest.approx(volume, rel=0.004)


@pytest.mark.parametrize("t_flue", [30, 50, 60, 200, 450])
@pytest.mark.parametrize("excess", [0.1, 0.6])
def test_efficiency_against_a_balance_from_coolprop(t_flue, excess):
    """A mole of methane at 25 °C, with real liquid water."""
    air, kelvin = 2 * (1 + excess) / 0.2095, t_flue + 273.15
    dry = {"CO2": 1, "O2": 2 * excess, "N2": 0.7812 * air, "Argon": 0.0093 * air}
    psat = PropsSI("P", "T", min(kelvin, 370), "Q", 0, "Water")
    vapour = min(2, sum(dry.values()) * psat / (101325 - psat))

    def h(gas, t):
        return PropsSI("Hmolar", "T", t, "P", 1000, gas)

    def water(t):
        return PropsSI("Hmolar", "T", min(t, 370), "Q", 0, "Water")

    lost = sum(n * (h(gas, kelvin) - h(gas, 298.15)) for gas, n in dry.items())
    lost += vapour * h("Water", kelvin) + (2 - vapour) * water(kelvin) - 2 * water(298.15)
    o2 = dry["O2"] / sum(dry.values())
    useful = 890_590 - lost
    assert c.boiler_efficiency("methane", o2, t_flue, 25) == pytest.approx(
        (useful / 802_580, useful / 890_590), abs=1e-3
    )
    drained = c.flue_gas_condensate("methane", excess, t_flue)
    assert drained == pytest.approx((2 - vapour) * 18.015 / 16.043, abs=2e-3)
    dew = PropsSI("T", "P", 101325 * 2 / (2 + sum(dry.values())), "Q", 1, "Water") - 273.15
    assert c.flue_gas_dew_point("methane", excess) == pytest.approx(dew, abs=0.03)


def test_beside_carbon_the_names_of_gases_are_parts_of_an_analysis():
    for fuel in (
        "C 70, H2 5, O2 8, N2 2, H2O 15",
        "carbon 70, hydrogen 5, oxygen 8, nitrogen 2, water 15",
    ):
        assert c.fuel_hhv(fuel) == pytest.approx(349.1 * 70 + 1178.3 * 5 - 103.4 * 8 - 15.1 * 2)


@pytest.mark.parametrize(
    ("inside", "outside"),
    [  # The limits in the abstract of Channiwala and Parikh, Fuel 81 (2002).
        ("C 92.2, H 7.8", "C 92.3, H 7.7"),
        ("C 90, H 0.44, ash 9.56", "C 90, H 0.42, ash 9.58"),
        ("C 74.9, H 25.1", "C 74.8, H 25.2"),
        ("C 44.1, H 6, O 49.9", "C 43.9, H 6, O 50.1"),
        ("C 88.5, H 6, N 5.5", "C 88.3, H 6, N 5.7"),
        ("C 1, H 5, S 94", "C 0.9, H 5, S 94.1"),
        ("C 26.7, H 2, ash 71.3", "C 26.5, H 2, ash 71.5"),
    ],
)
def test_the_estimate_stops_where_its_source_does(inside, outside):
    assert c.fuel_hhv(inside) > 0
    with pytest.raises(InputError, match="needs a measured hhv"):
        c.fuel_hhv(outside)


def test_air_needs_no_heating_value():
    assert c.combustion_air("carbon")[1] == pytest.approx(22.414 / 12.011 / 0.2095)
    assert c.fuel_lhv("carbon", 32_760) == 32_760


def test_carbon_monoxide_frost_and_other_losses():
    # Of a mole of methane with 20 % of excess air, 0.02 mol ends as CO.
    dry = 1 + 0.41 + 0.7905 * 2.4 / 0.2095
    clean = c.stack_loss("methane", 0.4 / (dry - 0.01), 150, 20)[0]
    assert c.stack_loss("methane", 0.41 / dry, 150, 20, 0.02 / dry)[0] == pytest.approx(
        clean + 0.02 * 283 / 802.6, abs=1e-5
    )
    frost, zero, mild = c.stack_loss("methane", 0.03, 150, [-20, 0, 20])[0]
    assert frost - zero == pytest.approx(zero - mild, rel=0.005)
    assert c.boiler_efficiency("methane", 0.03, 150, 20, "2 %")[0] == pytest.approx(0.98 - mild)


@pytest.mark.parametrize(
    ("function", "args", "cause"),
    [
        (c.excess_air, ("methane", 3), "3 % is 0.03"),
        (c.excess_air, ("metane", 0.03), "did you mean 'methane'"),
        (c.excess_air, ("nitrogen", 0.03), "does not burn"),
        (c.excess_air, ("C 5, moisture 95", 0.03), "does not burn"),
        (c.fuel_hhv, ("CH4 80, C2H6 5",), "add up to 85"),
        (c.fuel_hhv, ("diesel 85, H2 15",), "taken by volume"),
        (c.fuel_hhv, ("carbon",), "needs a measured hhv"),
        (c.stack_loss, ("C 40, H 4, N 46, ash 10", 0.03, 200, 20), "needs a measured hhv"),
        (c.fuel_lhv, ("methane", 39_730), "too far"),  # per m³
        (c.fuel_lhv, ("wood chips", 20_000), "too far"),  # of dry wood
        (c.fuel_hhv, ("CH4 95, XY 5",), "unknown component"),
        (c.fuel_hhv, ([["CH4", 105], ["N2", -5]],), "share of N2"),
        (c.fuel_hhv, ([["methane"], ["propane"]],), "two columns"),
        (c.fuel_hhv, (5,), "must be a name"),
        (c.fuel_property, ("coal", "wobbe"), "only a gas"),
        (c.excess_air_co2, ("methane", 0.13), "more than this fuel can give"),
        (c.stack_loss, ("methane", 0.03, 10, 20), "at least t_air"),
        (c.stack_loss, ("methane", 0.2, 900, 20), "cannot heat"),
        (blowdown_rate, (300, 200), "must be below"),
        (flash_steam, (0.1, 1), "at most p_high"),
        (flash_steam, (1, 0.1, 200), "is steam"),
    ],
)
def test_refusals(function, args, cause):
    with pytest.raises(InputError, match=cause):
        function(*args)


def test_flash_steam_and_blowdown():
    boiling = PropsSI("H", "P", 8e5, "Q", 0, "Water")
    assert flash_steam(0.8, 0.15) == pytest.approx(
        PropsSI("Q", "P", 1.5e5, "H", boiling, "Water"), rel=1e-3
    )
    assert flash_steam(0.8, 0.15, 170.5) == pytest.approx(flash_steam(0.8, 0.15), rel=1e-4)
    assert flash_steam(0.8, 0.15, 90) == 0
    assert blowdown_rate("250 ppm", 2750) == blowdown_rate(250, "0.275 %") == 250 / (2750 - 250)
    feed = PropsSI("H", "P", 8e5, "T", 353.15, "Water")
    assert blowdown_loss(0.2, 0.8, 80) == pytest.approx(0.2 * (boiling - feed), rel=1e-3)
