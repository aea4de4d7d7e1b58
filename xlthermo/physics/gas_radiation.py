"""The radiation of the CO₂ and water vapour in flue gas. Soot and ash are not included."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Number
from xlthermo.core.relation import Topic
from xlthermo.physics.gases import CO2, H2O, MEAN_CO2, MEAN_H2O
from xlthermo.physics.shared import works
from xlthermo.physics.shared.constants import ATMOSPHERE, KELVIN, STEFAN_BOLTZMANN
from xlthermo.physics.shared.films import DTube, PitchAcross, PitchAlong
from xlthermo.physics.shared.quantities import length
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where

relation = Topic("Convection and radiation")

#: Leckner's ln ε: a row for each power of lg(pL/(bar·cm)), and in it the powers of T/1000 K.
_WATER = (
    (-2.2118, -1.1987, 0.035596),
    (0.85667, 0.93048, -0.14391),
    (-0.10838, -0.17156, 0.045915),
)
_DIOXIDE = (
    (-3.9893, 2.7669, -2.1081, 0.39163),
    (1.2710, -1.1090, 1.0195, -0.21897),
    (-0.23678, 0.19731, -0.19544, 0.044644),
)
_NO_GAS = 1e-12  # bar·cm; keeps the logarithm finite

TGas = Annotated[Values, Number("°C", "temperature of the gas", at_least=125, at_most=2200)]
Beam = Annotated[Values, length("mean beam length: 3.6·volume/area of the space")]
Pressure = Annotated[Values, Number("MPa", "absolute pressure", at_least=0.05, at_most=1)]


@relation("m", source=works.HOTTEL)
def tube_bank_beam_length(
    d_tube: DTube, pitch_across: PitchAcross, pitch_along: PitchAlong
) -> Values:
    """Mean beam length of the gas between the plain tubes of a bank (Hottel).

    3.6·volume/area, which is 0.9·d·(4·s₁·s₂/(π·d²) − 1).

    >>> round(tube_bank_beam_length(0.05, 0.1, 0.1), 4)
    0.1842
    """
    cell = pitch_across * pitch_along / d_tube**2
    require(
        (pitch_across >= d_tube) & (cell >= 0.866),
        "tubes of d_tube = {d} m overlap at these pitches",
        d=d_tube,
    )
    return 0.9 * d_tube * (4 * cell / np.pi - 1)


@relation("", source=works.LECKNER)
def flue_gas_emissivity(
    t: TGas,
    beam_length: Beam,
    share_co2: CO2 = MEAN_CO2,
    share_h2o: H2O = MEAN_H2O,
    p: Pressure = ATMOSPHERE,
) -> Values:
    """Total emissivity of the CO₂ and water vapour in flue gas (Leckner).

    Each gas is corrected for pressure, and their bands' overlap is taken off. It is within 10 % of
    spectral data, for their partial pressure times the beam length up to 10 bar·m.

    >>> round(flue_gas_emissivity(726.85, 1, 0.1, 0.2, 0.5), 3)
    0.593
    """
    _require_depth(beam_length, share_co2, share_h2o, p)
    return _emissivity((t + KELVIN) / 1000, 1000 * p * beam_length, share_co2, share_h2o, 10 * p)


@relation("W/(m²·K)", source=(works.HOTTEL, works.LECKNER))
def flue_gas_radiation_alpha(
    t_gas: TGas,
    t_wall: Annotated[Values, Number("°C", "temperature of the wall", at_least=20)],
    beam_length: Beam,
    share_co2: CO2 = MEAN_CO2,
    share_h2o: H2O = MEAN_H2O,
    emissivity: Annotated[Values, Number("", "of the wall", at_least=0.7, at_most=1)] = 0.8,
    p: Pressure = ATMOSPHERE,
) -> Values:
    """Film coefficient of the radiation from flue gas to a cooler wall (Hottel).

    α = σ·(1 + ε_wall)/2·(ε·T_gas⁴ − A·T_wall⁴)/Δt, with FLUE_GAS_EMISSIVITY's ε. The absorptivity A
    is √(T_gas/T_wall) times ε at the wall's temperature, over a beam that is T_wall/T_gas as long.
    Add it to the film coefficient of convection.

    >>> round(flue_gas_radiation_alpha(900, 400, 0.2), 2)
    20.36
    """
    _require_depth(beam_length, share_co2, share_h2o, p)
    require(
        t_wall < t_gas, "t_wall = {wall} °C must be below t_gas = {gas} °C", wall=t_wall, gas=t_gas
    )
    gas, wall, path = (t_gas + KELVIN) / 1000, (t_wall + KELVIN) / 1000, 1000 * p * beam_length
    emitted = _emissivity(gas, path, share_co2, share_h2o, 10 * p)
    absorbed = _emissivity(wall, path * wall / gas, share_co2, share_h2o, 10 * p)
    return exchange_alpha(t_gas, t_wall, emitted, absorbed, emissivity)


def exchange_alpha(
    t_gas: Values, t_wall: Values, emitted: Values, absorbed: Values, emissivity: Values
) -> Values:
    """α from the gas's emissivity, and that which stands for its absorptivity."""
    gas, wall = t_gas + KELVIN, t_wall + KELVIN
    flux = emitted * gas**4 - absorbed * np.sqrt(gas / wall) * wall**4
    return STEFAN_BOLTZMANN * (1 + emissivity) / 2 * flux / (t_gas - t_wall)


def _emissivity(t: Values, path: Values, co2: Values, h2o: Values, bars: Values) -> Values:
    """`t` is in 1000 K, and `path` is the whole pressure times the beam length, in bar·cm."""
    water = np.log10(np.maximum(path * h2o, _NO_GAS))
    dioxide = np.log10(np.maximum(path * co2, _NO_GAS))
    water_broadening = _broadening(
        bars * (1 + 2.56 * h2o / np.sqrt(t)),
        1.888 - 2.053 * np.log10(np.maximum(t, 0.75)),
        1.1 / t**1.4,
        0.5 * (np.log10(13.2 * t**2) - water) ** 2,
    )
    dioxide_broadening = _broadening(
        bars * (1 + 0.28 * co2),
        1 + 0.1 / t**1.45,
        0.23,
        1.47 * (np.log10(where(t < 0.7, 0.054 / t**2, 0.225 * t**2)) - dioxide) ** 2,
    )
    wet = h2o / (h2o + co2)
    depth = np.log10(np.maximum(path * (h2o + co2), 1))
    overlap = np.maximum(wet / (10.7 + 101 * wet) - 0.0089 * wet**10.4, 0) * depth**2.76
    return (
        _thin(_WATER, t, water) * water_broadening
        + _thin(_DIOXIDE, t, dioxide) * dioxide_broadening
        - overlap
    )


def _thin(table: Sequence[Sequence[float]], t: Values, depth: Values) -> Values:
    """The emissivity of a trace of the gas at 1 bar."""
    return np.exp(_polynomial([_polynomial(row, t) for row in table], depth))


def _polynomial(coefficients: Sequence[Values], x: Values) -> Values:
    first, *rest = coefficients
    return first + x * _polynomial(rest, x) if rest else first


def _broadening(pressure: Values, a: Values, b: Values, distance: Values) -> Values:
    return 1 - (a - 1) * (1 - pressure) / (a + b - 1 + pressure) * np.exp(-distance)


def _require_depth(beam_length: Values, co2: Values, h2o: Values, p: Values) -> None:
    require(
        co2 + h2o <= 1 + 1e-9, "share_co2 + share_h2o = {total} must be at most 1", total=co2 + h2o
    )
    depth = 10 * p * (co2 + h2o) * beam_length
    require(
        (depth >= 0.001) & (depth <= 10),
        "the pressure of CO₂ and H₂O times beam_length is {depth} bar·m: it must be 0.001 to 10",
        depth=depth,
    )
