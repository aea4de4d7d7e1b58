"""What sizing and rating both work out: mean properties, pressure drops and verdicts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlthermo.assignments.exchanger._films import Transfer
from xlthermo.assignments.exchanger._model import NONE, Stream, Unit
from xlthermo.assignments.exchanger._working import Steps
from xlthermo.layout import Cell, Page
from xlthermo.layout.iteration import agree
from xlthermo.physics import tubes
from xlthermo.recording.expr import Values, where

_SETTLED = 0.005


@dataclass(frozen=True)
class State:
    """The exchanger at work. The pairs are hot, then cold."""

    streams: Sequence[Stream]
    outlets: Sequence[Cell]
    duty: Cell
    area: Cell
    transfer: Transfer


def mean_and_cp(put: Steps, stream: Stream, t_out: Cell) -> tuple[Cell, Cell]:
    """A stream's mean temperature, and its heat capacity there."""
    side = stream.side
    mean = put("t_mean", "t_{#}", "°C", (stream.t_in + t_out) / 2, side=side)
    cp = side.unless_steam(side.medium.get("cp", mean))
    return mean, put("cp", "c_{p#}", "kJ/(kg·K)", cp, "cp", side)


def latent_heat(step: Steps, hot: Stream) -> Cell:
    heat = hot.side.medium.tables.latent_heat(hot.p, hot.t_sat)
    return step("latent_heat", "r", "kJ/kg", where(hot.side.steam, heat, NONE), "latent_heat")


def pressure_drops(step: Steps, unit: Unit, state: State, sections: Cell) -> list[Cell]:
    bundle, drops = unit.bundle, []
    for stream, film in zip(state.streams, state.transfer.films, strict=True):
        side = stream.side
        _, diameter = bundle.passage(side)
        friction = tubes.tube_friction(film.reynolds, bundle.roughness / diameter)
        friction = step("friction", "ξ_{#}", "", side.unless_steam(friction), "friction", side)
        colebrook = bundle.roughness / (3.7 * diameter) + 2.51 / (film.reynolds * np.sqrt(friction))
        either = where(
            film.reynolds <= tubes.LAMINAR_UP_TO,
            64 / film.reynolds,
            (2 * np.log10(colebrook)) ** -2,
        )
        step.page.show_as(friction, side.unless_steam(either))
        drop = sections * tubes.tube_dp(
            film.velocity, diameter, bundle.length, film.rho, friction, side.zeta
        )
        drops.append(step("dp", "Δp_{#}", "Pa", side.unless_steam(drop), "dp", side))
    return drops


def verdicts(
    page: Page,
    unit: Unit,
    state: State,
    drops: Sequence[Cell],
    settling: Sequence[tuple[Values, Values]],
) -> None:
    """On the passes and the flows. The passes should bring each pair of `settling` together."""
    text = page.book.text
    settled = agree(settling, _SETTLED, relative=True)
    page.check(settled, "verdict.settled", "verdict.unsettled")
    for stream, film, drop in zip(state.streams, state.transfer.films, drops, strict=True):
        side, name = stream.side, text(f"side.{stream.side.name}")
        sound = (film.reynolds >= tubes.TURBULENT_FROM) | (unit.u_known > 0)
        good = where(
            unit.u_known > 0,
            text("verdict.u_known", side=name),
            text("verdict.turbulent", side=name),
        )
        page.verdict(
            where(side.steam, True, sound),
            where(side.steam, text("verdict.condenses"), good),
            text("verdict.slow", side=name),
        )
        allowed = 1e6 * stream.p * where(side.medium.is_gas, 0.1, 0.5)
        page.verdict(
            where(side.steam, True, drop <= allowed),
            where(side.steam, text("verdict.no_drop"), text("verdict.drop_small", side=name)),
            text("verdict.drop_large", side=name),
        )
