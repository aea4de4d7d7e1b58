"""A heated room: its losses, its radiator, its temperature swing and its cooling."""

from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Number, Series
from xlthermo.core.relation import Topic
from xlthermo.physics.shared import works
from xlthermo.physics.shared.buildings import (
    AIR_CP,
    ALPHA_INSIDE,
    FRACTION_HINT,
    AlphaInside,
    Exposure,
    RTotal,
    TInside,
    TOutside,
    air_temperature,
    film,
)
from xlthermo.physics.shared.quantities import temperature
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values

relation = Topic("Rooms")

_PER_VOLUME, _U = "W/(m³·K)", "W/(m²·K)"

Load = Annotated[Values, Number("W", "heat flow", at_least=0)]
Volume = Annotated[Values, Number("m³", "outer volume of the building", above=0)]
TSupply = Annotated[Values, temperature("temperature of the water that enters")]
TReturn = Annotated[Values, temperature("temperature of the water that leaves")]
TimeConstant = Annotated[Values, Number("s", "time constant of the room", above=0)]
TStart = Annotated[Values, air_temperature("temperature at the start")]
TFinal = Annotated[Values, air_temperature("temperature at which the room would settle")]


@relation("W", source=works.BUILDINGS.at("section 5.4"))
def element_heat_loss(
    area: Annotated[Values, Number("m²", "area of the element", at_least=0)],
    r_total: RTotal,
    t_inside: TInside,
    t_outside: TOutside,
    exposure: Exposure = 1,
    addition: Annotated[
        Values, Number("", "additional loss, as a fraction", at_least=0, at_most=5)
    ] = 0,
) -> Values:
    """Heat loss through a wall, window, roof or floor.

    Q = F·(t_inside − t_outside)·n·(1 + β)/R₀.

    >>> round(element_heat_loss(10, 2.5, 20, -22, 1, 0.1), 1)
    184.8
    """
    return area * (t_inside - t_outside) * exposure * (1 + addition) / r_total


@relation("W", source=works.BUILDINGS.at("section 5.4"))
def infiltration_heat(
    air_flow: Annotated[Values, Number("kg/h", "outdoor air that enters", at_least=0)],
    t_inside: TInside,
    t_outside: TOutside,
    counterflow: Annotated[
        Values, Number("", "share A that the outgoing heat does not warm", above=0, at_most=1)
    ] = 1,
) -> Values:
    """The heat that warms the outdoor air which leaks or is let into a room.

    Q = G·c·(t_inside − t_outside)·A.

    >>> round(infiltration_heat(72, 20, -20), 1)
    804.0
    """
    return air_flow / 3600 * AIR_CP * (t_inside - t_outside) * counterflow


@relation("W", source=works.BUILDINGS.at("section 5.4"))
def room_heat_load(
    q_envelope: Load, q_infiltration: Load, q_ventilation: Load = 0, q_gains: Load = 0
) -> Values:
    """The heat that a room's heating must give.

    Q = Q_envelope + max(Q_infiltration, Q_ventilation) − Q_gains, and at least 0. Air that leaks in
    also ventilates, so only the greater of the two counts.

    >>> room_heat_load(900, 300, 800, 400)
    1300.0
    """
    return np.maximum(q_envelope + np.maximum(q_infiltration, q_ventilation) - q_gains, 0)


@relation("K", source=works.BUILDINGS.at("section 5.5"))
def radiator_dt(t_supply: TSupply, t_return: TReturn, t_inside: TInside) -> Values:
    """How much warmer than the room a radiator is, on average.

    Δt = (t_supply + t_return)/2 − t_inside. That is too high when the water leaves nearly as cool
    as the room, by 21 % at 45/25/20 °C: there, take LMTD(t_supply, t_return, t_inside, t_inside).

    >>> radiator_dt(90, 70, 20)
    60.0
    """
    require(t_supply >= t_return, "t_return = {t} °C is above t_supply", t=t_return)
    require(t_return > t_inside, "t_return = {t} °C must be above t_inside", t=t_return)
    return (t_supply + t_return) / 2 - t_inside


@relation("W", source=works.BUILDINGS.at("section 5.5"))
def radiator_output(
    q_rated: Annotated[Values, Number("W", "rated output of the radiator or section", above=0)],
    dt: Annotated[Values, Number("K", "its mean excess over the room", at_least=0)],
    dt_rated: Annotated[Values, Number("K", "excess at which it is rated: 50 or 70", above=0)],
    exponent: Annotated[Values, Number("", "its exponent", at_least=1, at_most=2)] = 1.3,
) -> Values:
    """A radiator's output at other temperatures than those of its rating.

    Q = Q_rated·(Δt/Δt_rated)ⁿ.

    >>> round(radiator_output(1000, 25, 50))
    406
    """
    return q_rated * (dt / dt_rated) ** exponent


@relation("m²", source=works.BUILDINGS.at("section 5.5"))
def radiator_area(
    q: Load,
    dt: Annotated[Values, Number("K", "its mean excess over the room", above=0)],
    u: Annotated[Values, film("its overall coefficient")],
) -> Values:
    """The heating surface that a radiator needs.

    F = Q/(U·Δt).

    >>> radiator_area(1350, 60, 9)
    2.5
    """
    return q / (u * dt)


@relation("W/(m²·K)", source=works.BUILDINGS.at("section 2.13.5"))
def surface_uptake(
    y: Annotated[Values, Number("W/(m²·K)", "heat absorption Y of the surface", above=0)],
    alpha_inside: AlphaInside = ALPHA_INSIDE,
) -> Values:
    """Heat uptake B of a room's surface: the swing of its flux per kelvin of the air's.

    B = 1/(1/α_inside + 1/Y).

    >>> surface_uptake(8, 8)
    4.0
    """
    return 1 / (1 / alpha_inside + 1 / y)


@relation("W/(m²·K)", source=works.BUILDINGS.at("section 2.13.5"))
def window_uptake(r_total: RTotal) -> Values:
    """Heat uptake B of glazing, which stores no heat.

    B = 1/(1.08·R₀).

    >>> round(window_uptake(0.5), 3)
    1.852
    """
    return 1 / (1.08 * r_total)


@relation("K", source=works.BUILDINGS.at("section 2.13.5"))
def room_swing(
    q: Annotated[Values, Number("W", "mean output of the heating", at_least=0)],
    unevenness: Annotated[
        Values, Number("", "m = (Q_max − Q_min)/(2Q); 0.1 for central heating", at_least=0)
    ],
    areas: Annotated[Values, Series("m²", "area of each surface", at_least=0, per="surface")],
    uptakes: Annotated[
        Values, Series("W/(m²·K)", "heat uptake B of each", at_least=0, per="surface")
    ],
) -> Values:
    """Daily amplitude of a room's air temperature under uneven heating.

    A = m·Q / Σ Bᵢ·Fᵢ. The limit is 1.5 K with central heating and 3.5 K with stoves.

    >>> round(room_swing(1500, 0.1, [60, 5], [4, 2]), 2)
    0.6
    """
    return unevenness * q / np.sum(areas * uptakes)


@relation("s", source=works.BUILDINGS.at("section 5.6"))
def room_time_constant(
    capacity: Annotated[Values, Number("kJ/K", "heat that the room stores per kelvin", above=0)],
    conductance: Annotated[Values, Number("W/K", "its heat loss per kelvin", above=0)],
    evenness: Annotated[
        Values, Number("", "ψ: the air's excess temperature over the mass's", above=0, at_most=1)
    ] = 1,
) -> Values:
    """Time constant of a cooling room: the inverse of Kondratiev's cooling rate m.

    τ₀ = C/(ψ·H).

    >>> room_time_constant(18000, 50)
    360000.0
    """
    return 1000 * capacity / (evenness * conductance)


@relation("°C", source=works.BUILDINGS.at("section 5.6"))
def room_cooling_t(
    time: Annotated[Values, Number("s", "time since the heating stopped", at_least=0)],
    t_start: TStart,
    t_final: TFinal,
    time_constant: TimeConstant,
) -> Values:
    """Temperature of a room after its heating is stopped or turned down (the regular regime).

    t = t_final + (t_start − t_final)·exp(−τ/τ₀). With no heat at all, t_final is the outdoor air's.

    >>> round(room_cooling_t(86400, 20, -20, 360000), 2)
    11.47
    """
    return t_final + (t_start - t_final) * np.exp(-time / time_constant)


@relation("s", source=works.BUILDINGS.at("section 5.6"))
def room_cooling_time(
    t: Annotated[Values, air_temperature("temperature to be reached")],
    t_start: TStart,
    t_final: TFinal,
    time_constant: TimeConstant,
) -> Values:
    """The time in which a room cools to a temperature.

    τ = τ₀·ln((t_start − t_final)/(t − t_final)).

    >>> round(room_cooling_time(0, 20, -20, 360000))
    249533
    """
    require(
        (t_final < t) & (t <= t_start),
        "the room does not cool to t = {t} °C: it must lie between t_final and t_start",
        t=t,
    )
    return time_constant * np.log((t_start - t_final) / (t - t_final))


@relation(_PER_VOLUME, source=works.BUILDINGS.at("section 5.7"))
def heat_characteristic(q: Load, volume: Volume, t_inside: TInside, t_outside: TOutside) -> Values:
    """Specific heat characteristic of a building or room.

    q = Q / (V·(t_inside − t_outside)).

    >>> heat_characteristic(160000, 10000, 18, -22)
    0.4
    """
    require(t_inside > t_outside, "t_outside = {t} °C must be below t_inside", t=t_outside)
    return q / (volume * (t_inside - t_outside))


@relation(_PER_VOLUME, source=works.BUILDINGS.at("section 5.7"))
def building_characteristic(
    volume: Volume,
    wall_area: Annotated[Values, Number("m²", "outer walls with their windows", at_least=0)],
    glazing: Annotated[
        Values, Number("", "windows' share of the walls", at_least=0, at_most=1, hint=FRACTION_HINT)
    ],
    plan_area: Annotated[Values, Number("m²", "area of the building's plan", at_least=0)],
    u_wall: Annotated[Values, Number(_U, "overall coefficient of the walls", above=0)] = 1.2,
    u_window: Annotated[Values, Number(_U, "that of the windows", above=0)] = 2.7,
    u_plan: Annotated[
        Values, Number(_U, "the roof's and the floor's together, with exposure", at_least=0)
    ] = 1.2,
) -> Values:
    """Specific heat characteristic of a building, from its shape.

    q = ((U_wall·(1 − d) + U_window·d)·F + U_plan·S)/V. The defaults give the course's reference
    characteristic for BUILDING_HEAT_LOSS, ((1.2 + 1.5d)·F + 1.2·S)/V. They suit uninsulated
    buildings with double windows, and are several times too high for today's.

    >>> round(building_characteristic(10000, 2000, 0.2, 500), 2)
    0.36
    """
    facade = u_wall * (1 - glazing) + u_window * glazing
    return (facade * wall_area + u_plan * plan_area) / volume


@relation("W", source=works.BUILDINGS.at("section 5.7"))
def building_heat_loss(
    characteristic: Annotated[
        Values, Number(_PER_VOLUME, "reference characteristic, for 18 °C against −30 °C", above=0)
    ],
    volume: Volume,
    t_inside: TInside,
    t_outside: TOutside,
) -> Values:
    """A building's heat loss, estimated from its reference heat characteristic.

    Q = q₀·a·V·Δt, where a = 0.54 + 22/Δt allows for the lighter walls of a milder climate. So
    t_outside is the climate's design temperature, not a day's, and Δt must be 15 to 80 K.

    >>> round(building_heat_loss(0.4, 10000, 18, -22))
    174400
    """
    difference = t_inside - t_outside
    require(
        (difference >= 15) & (difference <= 80),
        "t_outside = {t} °C must be a design temperature, 15 to 80 K below t_inside",
        t=t_outside,
    )
    return characteristic * (0.54 + 22 / difference) * volume * difference
