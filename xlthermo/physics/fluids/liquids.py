"""The brines and thermal oils that are built in, as polynomials in temperature and strength."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import polynomial as series

from xlthermo import data
from xlthermo.errors import InputError, format_number
from xlthermo.physics.shared.polynomials import polynomial
from xlthermo.physics.shared.quantities import ABSOLUTE_ZERO
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import branch, each, subroutine, whole_subroutine
from xlthermo.recording.roots import newton

#: What can be found. `t_freeze` needs no state.
PROPERTIES = ("h", "s", "v", "rho", "u", "cp", "cv", "mu", "k", "pr", "t", "p")

_SPAN = 100.0  # K: the polynomials take the temperature in hundreds
_T_ZERO, _P_ZERO = 293.15, 0.101325  # where enthalpy and entropy are 0
_P_MAX = 100.0
_ROUNDING = 1e-6  # K


@dataclass(frozen=True, eq=False)
class Liquid:
    """One row of the table fluids/liquids, which explains its columns."""

    row: data.Row

    @property
    def name(self) -> str:
        """As the manual writes it."""
        return str(self.row["fluid"])

    @property
    def is_brine(self) -> bool:
        """Whether it is a solution in water, which is named with its strength."""
        return bool(self.row["x_max"])

    @functools.cached_property
    def polynomials(self) -> dict[str, Values]:
        """For each quantity, its coefficients by the powers of the temperature and the strength."""
        terms = [x for x in data.load("fluids/liquid_terms").rows if x["fluid"] == self.name]
        found = {term["quantity"]: np.zeros((10, 6)) for term in terms}
        for term in terms:
            found[term["quantity"]][int(term["i"]), int(term["j"])] = term["n"]
        return found


@functools.cache
def liquids() -> tuple[Liquid, ...]:
    """All of them."""
    return tuple(map(Liquid, data.load("fluids/liquids").rows))


@subroutine
def freezing_point(liquid: Liquid, strength: Values) -> Values:
    """In kelvins."""
    if not liquid.is_brine:
        raise InputError(
            f'{liquid.name} is no brine: t_freeze takes one such as "ethylene glycol 30%"'
        )
    most = liquid.row["x_max"]
    require(strength <= most, f"{liquid.name} is known up to a strength of {most:.0%}")
    return _value(liquid, liquid.polynomials["t_freeze"], 0.0, strength)


@subroutine
def look_up(
    liquid: Liquid, strength: Values, wanted: Any, p: Values, known: Any, value: Values
) -> Values:
    """The property `wanted` at the pressure `p` and the `value` of the quantity `known`."""
    row = liquid.row
    require((p > 0) & (p <= _P_MAX), f"the pressure must be above 0 and at most {_P_MAX:g} MPa")
    coldest = freezing_point(liquid, strength) if liquid.is_brine else row["t_min"]
    t = branch(
        (known == "t", value - ABSOLUTE_ZERO),
        (True, _temperature, liquid, strength, p, known == "s", value, coldest),
    )
    low, high = (format_number(round(row[x] + ABSOLUTE_ZERO, 2)) for x in ("t_min", "t_max"))
    holds = (
        f"its equation holds from {'its freezing point' if liquid.is_brine else low} to {high} °C"
    )
    require((t >= coldest - _ROUNDING) & (t <= row["t_max"] + _ROUNDING), holds)
    if not liquid.is_brine:
        boiling = _exponential(row, "p", t) / 1e6
        require(
            (t <= row["t_boiling"]) | (p >= boiling), "it boils there, and is known as a liquid"
        )

    def fitted(name: str) -> Values:
        if name == "mu" and not liquid.is_brine:
            return _exponential(row, "mu", t)
        found = _value(liquid, liquid.polynomials[name], t, strength)
        return np.exp(found) if name == "mu" else found

    def read(name: str) -> Values:
        if name in ("mu", "k", "pr"):
            mu, k = fitted("mu"), fitted("k")
            return {"mu": mu, "k": k, "pr": mu * 1000 * cp / k}[name]
        by_name = {"h": h - h_zero, "s": s - s_zero, "u": h - h_zero - 1000 * p / rho, "p": p}
        return {**by_name, "t": t + ABSOLUTE_ZERO, "v": 1 / rho, "rho": rho}.get(name, cp)

    rho, cp, h, s = _caloric(liquid, strength, p, t)
    *_, h_zero, s_zero = _caloric(liquid, strength, _P_ZERO, _T_ZERO)
    return each(wanted, PROPERTIES, read)


@whole_subroutine
def _caloric(liquid: Liquid, strength: Values, p: Values, t: Values) -> tuple[Values, ...]:
    """The density and the heat capacity, and the enthalpy and the entropy from any zero.

    dh = cp·dT + (v − T·∂v/∂T)·dp and ds = cp·dT/T − ∂v/∂T·dp, where v does not depend on p.
    """
    density, capacity = liquid.polynomials["rho"], liquid.polynomials["cp"] / 1000
    # cp/T is a polynomial and a remainder over T, whose integral is a logarithm.
    divided = (series.polydiv(x, [liquid.row["t_base"], _SPAN]) for x in capacity.T)
    quotients, remainders = zip(*divided, strict=True)
    quotient = np.transpose([np.pad(x, (0, len(capacity) - len(x))) for x in quotients])
    rho, slope, cp, heat, gain, rest = (
        _value(liquid, coefficients, t, strength)
        for coefficients in (
            density,
            series.polyder(density) / _SPAN,
            capacity,
            series.polyint(capacity) * _SPAN,
            series.polyint(quotient) * _SPAN,
            np.transpose(remainders),
        )
    )
    work = 1000 * p / rho
    return (
        rho,
        cp,
        heat + work * (1 + t * slope / rho),
        gain + rest * np.log(t) + work * slope / rho,
    )


def _temperature(
    liquid: Liquid, strength: Values, p: Values, by_s: Values, value: Values, coldest: Values
) -> Values:
    """From the entropy or the enthalpy. Beyond the range it ends just beyond it."""
    *_, h_zero, s_zero = _caloric(liquid, strength, _P_ZERO, _T_ZERO)

    def excess(t: Values, p: Values, value: Values) -> tuple[Values, Values]:
        _, cp, h, s = _caloric(liquid, strength, p, t)
        return where(by_s, s - s_zero, h - h_zero) - value, where(by_s, cp / t, cp)

    low, high = coldest - 0.01, liquid.row["t_max"] + 0.01
    guess = _T_ZERO + 0 * value
    return newton(excess, p, value, low=low, high=high, guess=guess, step=1e-9, what="t")


def _value(liquid: Liquid, coefficients: Values, t: Values, strength: Values) -> Values:
    def trimmed(numbers: Values) -> list[Any]:
        used = np.flatnonzero(np.reshape(numbers, (len(numbers), -1)).any(1))
        return list(np.asarray(numbers)[: max(used, default=0) + 1].tolist())

    excess = strength - liquid.row["x_base"]
    by_t = [polynomial(trimmed(row), excess) for row in trimmed(coefficients)]
    return polynomial(by_t, (t - liquid.row["t_base"]) / _SPAN)


def _exponential(row: data.Row, name: str, t: Values) -> Values:
    return np.exp(row[f"{name}_a"] / (t + row[f"{name}_b"]) - row[f"{name}_c"])
