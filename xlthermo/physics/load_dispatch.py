"""A turbine set that follows a yearly load curve. Loads and heat are shares of the rated ones."""

from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Number
from xlthermo.physics.shared import works
from xlthermo.physics.shared.plants import Step, relation, unrecorded
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import subroutine
from xlthermo.recording.peaks import peak

LOAD_MEAN = Number("", "mean load m, as a share of the rated load", above=0, below=1)
LOAD_MIN = Number("", "least load m₀, as a share of the rated load", above=0, below=1)
HEAT_RATE_RATIO = Number("", "μ: heat per kWh at economic over rated load", above=0, at_most=1)
HEAT_IDLE = Number("", "heat input x₀ at no load, as a share of the rated", at_least=0, below=1)
HEAT_ECONOMIC = Number("", "heat input at economic load, as a share of rated", above=0, at_most=1)

LoadMean = Annotated[Values, LOAD_MEAN]
LoadMin = Annotated[Values, LOAD_MIN]
HeatRateRatio = Annotated[Values, HEAT_RATE_RATIO]
HeatIdle = Annotated[Values, HEAT_IDLE]
LoadEconomic = Annotated[
    Values, Number("", "economic load ν, as a share of the rated load", above=0, at_most=1)
]


@relation("", source=works.PLANTS.at("equation (6.3)"))
def rossander_load(
    time: Annotated[Values, Number("", "share of the year", at_least=0, at_most=1)],
    load_mean: LoadMean,
    load_min: LoadMin,
) -> Values:
    """Load that is exceeded for a given share of the year (Rossander's duration curve).

    N = 1 − (1 − m₀)τᶜ, with c = (m − m₀)/(1 − m).

    >>> round(rossander_load(0.5, 0.75, 0.5), 4)
    0.75
    """
    _require_curve(load_mean, load_min)
    return 1 - (1 - load_min) * time ** curve_exponent(load_mean, load_min)


@relation("", source=works.PLANTS.at("equations (6.9) and (6.14), derived anew"))
def dispatch_heat(
    load_economic: LoadEconomic,
    load_mean: LoadMean,
    load_min: LoadMin,
    heat_economic: Annotated[Values, HEAT_ECONOMIC],
    heat_idle: HeatIdle,
) -> Values:
    """Yearly heat input of a turbine set, as a share of a year's at rated load.

    The heat input is linear through (0, heat_idle), (ν, heat_economic) and (1, 1), and the load
    follows Rossander's curve.

    >>> round(dispatch_heat(0.5, 0.75, 0.5, 0.4, 0.1), 4)
    0.7
    """
    _require_curve(load_mean, load_min)
    require(
        heat_economic >= heat_idle - 1e-12,
        "the heat input at the economic load, {economic}, must be at least heat_idle = {idle}",
        economic=heat_economic,
        idle=heat_idle,
    )
    return yearly_heat(load_economic, load_mean, load_min, heat_economic, heat_idle)


@relation("", source=works.PLANTS.at("equations (6.9) and (6.14), derived anew"))
def dispatch_overconsumption(
    load_economic: LoadEconomic,
    load_mean: LoadMean,
    load_min: LoadMin,
    heat_rate_ratio: HeatRateRatio,
    heat_idle: HeatIdle,
) -> Values:
    """Extra heat that following the load takes, over making the same energy at economic load.

    δ = Q/(mμ) − 1, where Q is DISPATCH_HEAT with the heat input νμ at the economic load.

    >>> round(dispatch_overconsumption(0.6956, 0.75, 0.6, 0.97, 0.08), 5)
    0.01266
    """
    heat_economic = load_economic * heat_rate_ratio
    heat = dispatch_heat(load_economic, load_mean, load_min, heat_economic, heat_idle)
    return excess_heat(heat, load_mean, heat_rate_ratio)


@relation("", closed_form=False, source=works.PLANTS.at("equations (6.9) and (6.14), derived anew"))
def dispatch_best_load(
    load_mean: LoadMean, load_min: LoadMin, heat_rate_ratio: HeatRateRatio, heat_idle: HeatIdle
) -> Values:
    """Economic load at which DISPATCH_OVERCONSUMPTION is least, as a share of the rated load.

    It lies between the least load and 1, and may be either of them.

    >>> round(dispatch_best_load(0.75, 0.6, 0.97, 0.08), 4)
    0.6956
    """
    _require_curve(load_mean, load_min)
    require(
        heat_idle < heat_rate_ratio,
        "heat_idle = {idle} must be below heat_rate_ratio = {ratio}",
        idle=heat_idle,
        ratio=heat_rate_ratio,
    )
    low = lowest_load(load_min, heat_rate_ratio, heat_idle)
    return peak(_saving, load_mean, load_min, heat_rate_ratio, heat_idle, low=low, high=1.0)


@subroutine
def _saving(load: Values, mean: Values, least: Values, ratio: Values, idle: Values) -> Values:
    return -yearly_heat(load, mean, least, load * ratio, idle)


def curve_exponent(load_mean: Values, load_min: Values) -> Values:
    """Rossander's c."""
    return (load_mean - load_min) / (1 - load_mean)


def lowest_load(load_min: Values, heat_rate_ratio: Values, heat_idle: Values) -> Values:
    """The lowest economic load worth trying: below it the heat rises, or would be below idle's."""
    return np.maximum(load_min, heat_idle / heat_rate_ratio)


def yearly_heat(
    load: Values,
    load_mean: Values,
    load_min: Values,
    heat_economic: Values,
    heat_idle: Values,
    step: Step = unrecorded,
) -> Values:
    """The lower line of the characteristic over the whole year, plus what the upper one adds.

    `overload` is the year's mean of (N − ν)/(1 − ν) where that is positive; it is 0 at ν = 1.
    """
    c = step("exponent", curve_exponent(load_mean, load_min))
    time = step("time_above", np.clip((1 - load) / (1 - load_min), 0, 1) ** (1 / c))
    above = where(load < load_min, (load_mean - load) / (1 - load), time * c / (c + 1))
    overload = step("overload", above)
    slope = step("slope", (heat_economic - heat_idle) / load)
    return step("heat_best", heat_idle + slope * load_mean + (1 - heat_idle - slope) * overload)


def excess_heat(heat: Values, load_mean: Values, heat_rate_ratio: Values) -> Values:
    """The overconsumption δ at a yearly `heat`."""
    return heat / (load_mean * heat_rate_ratio) - 1


def _require_curve(load_mean: Values, load_min: Values) -> None:
    require(
        load_mean > load_min,
        "load_mean = {mean} must be above load_min = {least}",
        mean=load_mean,
        least=load_min,
    )
