"""The water that a steam boiler drains, and the steam that hot water gives off."""

from typing import Annotated

import numpy as np

from xlthermo.core.arguments import Number
from xlthermo.physics.combustion import relation
from xlthermo.physics.shared import works
from xlthermo.physics.shared.constants import ATMOSPHERE
from xlthermo.physics.steam import steam_h_pt, steam_h_px, steam_tsat, steam_x_ph
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values


def _boiling(help: str) -> Number:
    return Number("MPa", f"absolute pressure {help}", at_least=0.001, at_most=22)


@relation("", source="A balance of the dissolved solids")
def blowdown_rate(
    tds_feed: Annotated[Values, Number("ppm", "dissolved solids in the feed water", at_least=0)],
    tds_boiler: Annotated[Values, Number("ppm", "the most in the boiler", above=0)],
) -> Values:
    """Blowdown that holds a boiler's dissolved solids at their limit, as a share of the steam.

    By the balance of the solids, F/(B − F). As a share of the feed water it is F/B.
    Two plain numbers may be in any one unit, such as mg/l or µS/cm.

    >>> round(blowdown_rate(250, 2750), 6)
    0.1
    """
    require(
        tds_feed < tds_boiler,
        "tds_feed = {feed} must be below tds_boiler = {most}",
        feed=tds_feed,
        most=tds_boiler,
    )
    return tds_feed / (tds_boiler - tds_feed)


@relation(
    "W", closed_form=False, source=("A heat balance", works.IAPWS_IF97), checked=works.COOLPROP
)
def blowdown_loss(
    flow: Annotated[Values, Number("kg/s", "flow of the blowdown", at_least=0)],
    p: Annotated[Values, _boiling("in the boiler")],
    t_water: Annotated[Values, Number("°C", "water that takes its place", at_least=0, at_most=370)],
) -> Values:
    """Heat that leaves a boiler with its blowdown.

    Q = G·(h′ − h_water), by IAPWS-IF97. Give the feed water's temperature for the boiler's own
    balance, or the make-up water's for the whole boiler house.

    >>> round(blowdown_loss(0.1, 1, 20), -2)
    67800.0
    """
    return 1000 * flow * (steam_h_px(p, 0) - _water_h(p, t_water))


@relation(
    "", closed_form=False, source=("A heat balance", works.IAPWS_IF97), checked=works.COOLPROP
)
def flash_steam(
    p_high: Annotated[Values, _boiling("of the water")],
    p_low: Annotated[Values, _boiling("after the trap or valve")] = ATMOSPHERE,
    t_water: Annotated[
        Values, Number("°C", "its temperature, if it is below boiling", at_least=0, at_most=370)
    ] = None,
) -> Values:
    """Share of condensate or blowdown that flashes to steam when its pressure falls.

    x = (h − h′)/r at the lower pressure, by IAPWS-IF97; 0 if the water is too cool.

    >>> round(flash_steam(1), 3)
    0.152
    """
    require(
        p_low <= p_high,
        "p_low = {low} MPa must be at most p_high = {high} MPa",
        low=p_low,
        high=p_high,
    )
    return steam_x_ph(
        p_low, steam_h_px(p_high, 0) if t_water is None else _water_h(p_high, t_water)
    )


def _water_h(p: Values, t: Values) -> Values:
    """A temperature that was rounded to just above boiling is still that of water."""
    boiling = steam_tsat(p)
    require(
        t <= boiling + 0.5,
        "t_water = {t} °C is steam: at {p} MPa water boils at {boiling} °C",
        t=t,
        p=p,
        boiling=boiling,
    )
    return steam_h_pt(p, np.minimum(t, boiling - 0.001))
