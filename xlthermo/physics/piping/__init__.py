"""Steel pipes, their fittings, and the pressure that a gas or steam loses in them."""

from typing import Annotated, Any

import numpy as np

from xlthermo.core.arguments import Choice, Number, Text
from xlthermo.core.results import Units
from xlthermo.errors import InputError, NoSolutionError
from xlthermo.physics.machines import relation
from xlthermo.physics.piping import _tables
from xlthermo.physics.piping._tables import FITTINGS, SCHEDULES
from xlthermo.physics.shared import works
from xlthermo.physics.shared.quantities import length
from xlthermo.physics.steam import steam, steam_tsat
from xlthermo.physics.tubes import tube_friction
from xlthermo.recording import texts
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, interp, where
from xlthermo.recording.flow import each, entry, position
from xlthermo.recording.roots import root

#: The roughness of new steel pipe, m.
STEEL = 4.5e-5

_SCHEDULE_WORDS = {
    f"{word}{name}": name for name in SCHEDULES for word in ("sch ", "sch", "sch. ", "schedule ")
} | {"standard": "STD"}
_FITTING_WORDS = {
    **dict.fromkeys(["90 elbow", "elbow 90", "welded elbow", "flanged elbow"], "elbow"),
    "long radius elbow": "long elbow",
    "elbow 45": "45 elbow",
    "check valve": "swing check valve",
}

Bore = Annotated[Values, Number("m", "inner diameter", above=0, at_most=5, hint="50 mm is 0.05")]
Flow = Annotated[Values, Number("kg/s", "mass flow", at_least=0)]
Length = Annotated[Values, Number("m", "length of the line", at_least=0)]
Roughness = Annotated[
    Values, Number("m", "roughness; new steel's by default", at_least=0, hint="0.2 mm is 0.0002")
]
Zeta = Annotated[Values, Number("", "sum of the fittings' loss coefficients", at_least=0)]


@relation(
    Units("m", "m"),
    outputs=("d_outer", "d_inner"),
    closed_form=False,
    open_choices=True,
    source=(works.FLUIDS_DATA.at("tables of pipe schedules"), works.ASME_B36),
)
def pipe_size(
    size: Annotated[Any, Text('nominal size: NPS such as 4 or "1-1/2", or "DN100"')],
    schedule: Annotated[Any, Choice("wall thickness", SCHEDULES, _SCHEDULE_WORDS)] = "40",
) -> tuple[Values, Values]:
    """Outer and inner diameter of a steel pipe, from its nominal size and schedule.

    ASME B36.10M and, for the S schedules, B36.19M, as the package `fluids` lists them. A bare
    number is the nominal size in inches.

    >>> [round(d, 5) for d in pipe_size("DN100")]
    [0.1143, 0.10226]
    """
    spellings = _tables.spellings()
    # Only a size in inches may carry the fillers: DN6" is no DN6.
    in_inches = [word for word in spellings if not word.startswith(("dn", "ду"))]
    metric = [word for word in spellings if word.startswith(("dn", "ду"))]
    as_metric = position(texts.without(texts.lower(size), (" ",)), metric)
    as_inches = position(texts.without(texts.lower(size), _tables.FILLERS), in_inches)
    found = where(as_metric > 0, len(in_inches) + as_metric, as_inches)
    require(
        found > 0,
        "no pipe has the size {size}: give NPS in inches, such as 4 or 1-1/2, or DN, such as DN100",
        InputError,
        size=size,
    )
    row = entry([spellings[word] for word in (*in_inches, *metric)], found)
    outer, inner = each(
        schedule, SCHEDULES, lambda name: tuple(entry(x, row) for x in _tables.diameters(name))
    )
    require(outer > 0, "size {size} is not made in schedule {name}", size=size, name=schedule)
    return outer, inner


@relation(
    "",
    closed_form=False,
    open_choices=True,
    source=works.FLUIDS_DATA.at("tables of Darby and of Hooper"),
)
def fitting_zeta(
    fitting: Annotated[Any, Choice("the kind of fitting", FITTINGS, _FITTING_WORDS)],
    diameter: Annotated[
        Values,
        Number(
            "m", "inner diameter of the pipe", at_least=0.006, at_most=1.2, hint="50 mm is 0.05"
        ),
    ],
    reynolds: Annotated[
        Values, Number("", "Reynolds number; fully turbulent if omitted", above=0)
    ] = None,
) -> Values:
    """Loss coefficient of an elbow, a tee or a fully open valve.

    Darby's three constants, ζ = K₁/Re + K∞·(1 + K_d/NPS^0.3), from the package `fluids`; Hooper's
    two for the butterfly valve. Elbows and tees are welded or flanged unless named otherwise. The
    entrance is sharp. Makes of valve differ widely: VALVE_ZETA takes the maker's Kv. The sum goes
    into TUBE_DP, GAS_LINE_DP or STEAM_LINE_DP.

    >>> round(fitting_zeta("elbow", 0.10226, 100000), 4)
    0.3392
    """
    row = position(fitting, FITTINGS)
    constants = zip(*_tables.fittings().values(), strict=True)
    laminar, turbulent, nominal, bore = (entry(column, row) for column in constants)
    bores, sizes = _tables.nominal_sizes()
    size = interp(np.maximum(diameter, bores[0]), np.array(bores), np.array(sizes))
    zeta = turbulent * (1 + nominal / size**0.3 + bore * 0.0254 / diameter)
    return zeta if reynolds is None else zeta + laminar / reynolds


@relation("", source=works.IEC_60534, checked=works.FLUIDS)
def valve_zeta(
    kv: Annotated[Values, Number("m³/h", "flow of water at a drop of 1 bar; 0.865·Cv", above=0)],
    diameter: Bore,
) -> Values:
    """Loss coefficient of a valve, from its flow coefficient Kv.

    ζ = 2·Δp/(ρw²), for the flow Kv of water of 1000 kg/m³ at Δp = 1 bar, as IEC 60534 defines it.

    >>> round(valve_zeta(100, 0.05), 2)
    1.0
    """
    return 200 * (3600 * np.pi / 4 * diameter**2 / kv) ** 2


@relation("", source=works.CRANE, checked=works.FLUIDS)
def area_change_zeta(
    d_in: Annotated[Values, length("inner diameter before it")],
    d_out: Annotated[Values, length("inner diameter after it")],
) -> Values:
    """Loss coefficient of a sudden enlargement or contraction, on the smaller pipe's velocity.

    With the ratio a of the smaller area to the larger, it is (1 − a)² for an enlargement (Borda and
    Carnot) and 0.5·(1 − a) for a contraction (Crane), in turbulent flow.

    >>> round(area_change_zeta(0.05, 0.1), 4)
    0.5625
    """
    return where(d_in < d_out, (1 - (d_in / d_out) ** 2) ** 2, (1 - (d_out / d_in) ** 2) / 2)


_LINE = Units("Pa", "MPa", "m/s"), ("dp", "p_out", "velocity_out")


@relation(_LINE[0], outputs=_LINE[1], closed_form=False, source=works.CRANE, checked=works.FLUIDS)
def gas_line_dp(
    flow: Flow,
    p_in: Annotated[Values, Number("MPa", "absolute pressure at the inlet", above=0)],
    diameter: Bore,
    length: Length,
    rho: Annotated[Values, Number("kg/m³", "density at the inlet", above=0)],
    mu: Annotated[Values, Number("Pa·s", "dynamic viscosity", above=0, at_most=0.001)],
    roughness: Roughness = STEEL,
    zeta: Zeta = 0,
) -> tuple[Values, Values, Values]:
    """Pressure drop of a gas that expands along a level line, and its speed at the outlet.

    The isothermal equation p₁² − p₂² = (G/A)²·(p₁/ρ₁)·(f·L/d + Σζ + 2·ln(p₁/p₂)), with
    TUBE_FRICTION. The density is the real one at the inlet, from AIR_RHO or FLUID, so it brings in
    the compressibility factor. A flow at which the line would choke is an error.

    >>> [round(x, 1) for x in gas_line_dp(0.5, 0.8, 0.05, 100, 9.5, 1.8e-5)]
    [149133.7, 0.7, 32.9]
    """
    require(
        roughness <= 0.05 * diameter,
        "roughness = {x} m must be at most 5 % of the diameter; 0.2 mm is 0.0002",
        x=roughness,
    )
    flux = flow / (np.pi / 4 * diameter**2)
    reynolds = np.clip(flux * diameter / mu, 1e-9, 1e8)
    resistance = tube_friction(reynolds, roughness / diameter) * length / diameter + zeta
    load = flux**2 / (1e6 * p_in * rho)  # the square of the speed over that at which it chokes
    most = 1 - np.sqrt(np.clip(load, 1e-12, 1))
    require(
        (load < 1) & (_unspent(most, load, resistance) >= 0),
        "flow = {flow} kg/s cannot pass: the line chokes; take a wider pipe or a higher pressure",
        NoSolutionError,
        flow=flow,
    )
    lost = root(_unspent, load, resistance, low=0.0, high=most, tolerance=1e-18, what="the drop")
    return 1e6 * p_in * lost, p_in * (1 - lost), flux / (rho * (1 - lost))


def _unspent(lost: Values, load: Values, resistance: Values) -> Values:
    """The isothermal equation over p₁², for the share of p₁ that is lost."""
    return lost * (2 - lost) - load * (resistance - 2 * np.log1p(-lost))


@relation(
    _LINE[0],
    outputs=_LINE[1],
    closed_form=False,
    source=(works.CRANE, works.IAPWS_IF97),
    checked=works.COOLPROP,
)
def steam_line_dp(
    flow: Flow,
    p_in: Annotated[
        Values, Number("MPa", "absolute pressure at the inlet", at_least=0.001, at_most=22)
    ],
    diameter: Bore,
    length: Length,
    t: Annotated[
        Values, Number("°C", "temperature; dry saturated steam if omitted", above=0, at_most=800)
    ] = None,
    roughness: Roughness = STEEL,
    zeta: Zeta = 0,
) -> tuple[Values, Values, Values]:
    """Pressure drop of saturated or superheated steam in a line, and its speed at the outlet.

    It is GAS_LINE_DP with IAPWS-IF97's density and viscosity at the inlet: in an insulated line,
    steam keeps its enthalpy and so very nearly its p·v.

    >>> [round(x) for x in steam_line_dp(1, 1, 0.1, 100)]
    [27154, 1, 25]
    """
    known: tuple[str, Values] = ("x", 1.0)
    if t is not None:
        boiling = steam_tsat(p_in)
        require(
            t >= boiling - 0.5,
            "t = {t} °C is water: steam at {p} MPa is at least {boiling} °C; leave t out for that",
            t=t,
            p=p_in,
            boiling=boiling,
        )
        known = ("t", np.maximum(t, boiling + 0.001))
    rho, mu = (steam(name, "p", p_in, *known) for name in ("rho", "mu"))
    return gas_line_dp(flow, p_in, diameter, length, rho, mu, roughness, zeta)
