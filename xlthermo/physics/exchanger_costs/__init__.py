"""The cheapest water-to-water exchanger for a duty: its area's price against its pumping."""

from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Number
from xlthermo.core.results import NO_UNIT, Units
from xlthermo.errors import NoSolutionError
from xlthermo.physics.exchanger_costs.search import Search
from xlthermo.physics.exchanger_costs.sectional import (
    RE_LEAST,
    RE_MOST,
    SLACK,
    Design,
    Exchanger,
    Terms,
    mass_flow,
    water,
)
from xlthermo.physics.exchangers import lmtd
from xlthermo.physics.shared import works
from xlthermo.physics.shared.plants import CapitalRate, Hours, relation
from xlthermo.physics.shared.quantities import length
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values

DUTY = Number("W", "heat transferred", above=0, at_most=1e9)
NO_DESIGN = (
    "no exchanger for duty = {duty} W keeps both streams turbulent within the limits on the tubes' "
    "diameter and the velocities"
)


def water_temperature(help: str = "") -> Number:
    """A temperature of liquid water."""
    return Number("°C", help, at_least=1, at_most=200)


def tube_diameter(help: str = "") -> Number:
    """A bore that an exchanger's tube may have."""
    return Number("m", help, at_least=0.002, at_most=0.1)


Duty = Annotated[Values, DUTY]
THotIn = Annotated[Values, water_temperature("hot water's inlet temperature")]
THotOut = Annotated[Values, water_temperature("hot water's outlet temperature")]
TColdIn = Annotated[Values, water_temperature("cold water's inlet temperature")]
TColdOut = Annotated[Values, water_temperature("cold water's outlet temperature")]
PriceArea = Annotated[Values, Number("", "price of 1 m² of the surface", above=0)]
PriceElectricity = Annotated[Values, Number("", "price of 1 kWh", above=0)]


@relation(NO_UNIT, closed_form=False, source=works.PLANTS.at("sections 3.1 and 3.2"))
def sectional_hx_cost(
    d_tube: Annotated[Values, tube_diameter("inner diameter of a tube")],
    d_shell: Annotated[Values, length("inner diameter of the shell")],
    tubes: Annotated[Values, Number("", "number of tubes", at_least=1, whole=True)],
    duty: Duty,
    t_hot_in: THotIn,
    t_hot_out: THotOut,
    t_cold_in: TColdIn,
    t_cold_out: TColdOut,
    price_area: PriceArea = 1000,
    price_electricity: PriceElectricity = 0.85,
    hours: Hours = 7000,
    capital_rate: CapitalRate = 0.2,
) -> Values:
    """Yearly cost of a sectional water-to-water exchanger, in the currency of the prices.

    It is capital_rate × the price of the area, plus the pumps' electricity. The hot water flows in
    steel tubes with 1 mm walls, against the cold water around them. Each 2 m section adds local
    losses of 4 velocity heads to each stream, and the pumps' efficiency is 0.85. Both streams must
    be turbulent, and the tubes must fit the shell at a pitch of 1.25 diameters.

    >>> round(sectional_hx_cost(0.012, 0.16, 50, 1000000, 110, 70, 30, 70), 1)
    3019.7
    """
    terms = Terms(price_area, price_electricity, hours, capital_rate, depreciation_rate=0)
    exchanger = _exchanger(terms, duty, t_hot_in, t_hot_out, t_cold_in, t_cold_out)
    least = exchanger.least_shell(d_tube, tubes)
    require(
        d_shell >= least * (1 - SLACK),
        "the tubes do not fit: d_shell = {shell} m must be at least {least} m",
        shell=d_shell,
        least=np.ceil(least * 1e4) / 1e4,
    )
    design = Design(d_tube, d_shell, exchanger.velocity(d_tube, tubes), tubes)
    flow = exchanger.flow(design)
    for place, reynolds in (("tubes", flow.reynolds_hot), ("shell", flow.reynolds_cold)):
        require(
            (reynolds >= RE_LEAST * (1 - SLACK)) & (reynolds <= RE_MOST),
            f"Re = {{re}} in the {place} must be from 10000 to 5000000: change the number of tubes",
            re=np.round(reynolds),
        )
    return exchanger.cost(design, flow)


@relation(
    Units("m", "m", "m/s", None, None),
    outputs=("d_tube", "d_shell", "velocity", "tubes", "cost"),
    python_only=True,
    source=works.PLANTS.at("section 3.5"),
)
def sectional_hx_design(
    duty: Duty,
    t_hot_in: THotIn,
    t_hot_out: THotOut,
    t_cold_in: TColdIn,
    t_cold_out: TColdOut,
    price_area: PriceArea = 1000,
    price_electricity: PriceElectricity = 0.85,
    hours: Hours = 7000,
    capital_rate: CapitalRate = 0.2,
    d_min: Annotated[Values, tube_diameter("narrowest bore allowed")] = 0.012,
    d_max: Annotated[Values, tube_diameter("widest bore allowed")] = 0.04,
) -> tuple[Values, ...]:
    """The cheapest sectional exchanger: bore and shell in m, velocity in m/s, tubes and cost.

    It minimises SECTIONAL_HX_COST over a whole number of tubes, with 0.3 to 3 m/s in them and at
    most 3 m/s around them. Narrow tubes are cheaper, so the bore is usually d_min.

    >>> [round(x, 2) for x in sectional_hx_design(1000000, 110, 70, 30, 70)]
    [0.01, 0.15, 1.07, 51.0, 2527.57]
    """
    require(
        d_max >= d_min, "d_max = {high} m must be at least d_min = {low} m", high=d_max, low=d_min
    )
    temperatures = (t_hot_in, t_hot_out, t_cold_in, t_cold_out)
    _require_changes(*temperatures)
    lmtd(*temperatures)

    def search(low: float, high: float, *given: float) -> tuple[Values, ...]:
        terms = Terms(*given[:4])._replace(depreciation_rate=0, d_min=low, d_max=high)
        attempt = Search(_exchanger(terms, *given[4:]))
        design = attempt.by_slsqp()
        return (*design, attempt.cost(design)) if design else (np.nan,) * 5

    prices = (price_area, price_electricity, hours, capital_rate)
    best = np.vectorize(search, [float] * 5)(d_min, d_max, *prices, duty, *temperatures)
    require(np.isfinite(best[0]), NO_DESIGN, NoSolutionError, duty=duty)
    return tuple(best)


def _require_changes(hot_in: Values, hot_out: Values, cold_in: Values, cold_out: Values) -> None:
    require(
        hot_out < hot_in,
        "t_hot_out = {out} °C must be below t_hot_in = {inlet} °C",
        out=hot_out,
        inlet=hot_in,
    )
    require(
        cold_out > cold_in,
        "t_cold_out = {out} °C must be above t_cold_in = {inlet} °C",
        out=cold_out,
        inlet=cold_in,
    )


def _exchanger(terms: Terms, duty: Values, *temperatures: Values) -> Exchanger:
    _require_changes(*temperatures)
    hot_in, hot_out, cold_in, cold_out = temperatures
    t_hot, t_cold = (hot_in + hot_out) / 2, (cold_in + cold_out) / 2
    hot, cold = water(t_hot), water(t_cold)
    return Exchanger(
        duty,
        lmtd(hot_in, hot_out, cold_in, cold_out),
        mass_flow(duty, hot.cp, hot_in - hot_out),
        mass_flow(duty, cold.cp, cold_out - cold_in),
        hot,
        cold,
        water((t_hot + t_cold) / 2).pr,
        terms,
    )
