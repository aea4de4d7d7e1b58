"""Rating: the outlet temperatures of a given area, by effectiveness and NTU."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlthermo.assignments.exchanger import _films, _profile, _report, _streams
from xlthermo.assignments.exchanger._model import NONE, Pages, Stream, Unit
from xlthermo.assignments.exchanger._working import Steps, early_passes
from xlthermo.core.arguments import Number
from xlthermo.errors import InputError
from xlthermo.layout import Cell, Given, Page
from xlthermo.layout.iteration import Iteration
from xlthermo.physics.exchangers import hx_effectiveness
from xlthermo.recording.expr import Values, where

_PREFIX = "rating_"
#: The place of the cold stream in a list of the two.
_COLD = 1


@dataclass(frozen=True)
class _Pass:
    """What a pass finds from the outlets that it `assumed`. The lists are hot, then cold."""

    assumed: list[Cell]
    outlets: list[Cell]
    walls: list[Values]
    effectiveness: Cell
    duty: Cell
    transfer: _films.Transfer


def declare(pages: Pages, unit: Unit, design: list[Stream], installed: Cell) -> None:
    page = pages.rating
    step = Steps(page, _PREFIX)
    page.title("title_rating")
    page.note("about.rating")
    page.section("inputs")
    area = page.input(_PREFIX + "area", "F", Number("m²", above=0), _as_sized(installed))
    area.digits = "auto"
    streams = hot, cold = [_stream(page, stream) for stream in design]
    page.require(hot.t_in > cold.t_in, "refusal.inlets", hot=hot.t_in, cold=cold.t_in)

    page.section("section.last_pass")
    latent = _report.latent_heat(step, hot)
    done: list[_Pass] = []
    outlets = Iteration(stream.t_in for stream in streams)
    for put in (*early_passes(pages.passes, "section.rating_passes"), step):
        walls = done[-1].walls if done else [(hot.t_in + cold.t_in) / 2] * 2
        # A full step can swing for ever near the transition to turbulence.
        length = put("step_length", "ω", "", outlets.step_length(_COLD), "step_length")
        done.append(_one_pass(put, unit, streams, area, outlets.by_step(length), walls, latent))
        outlets.record(done[-1].assumed, done[-1].outlets)
    last = done[-1]
    for stream, t_out in zip(streams, last.outlets, strict=True):
        _streams.require_in_range(page, stream.side, t_out, stream.t_sat)
    condensed = where(unit.hot.steam, last.duty / (1000 * latent), NONE)
    steam_flow = step("steam_flow", "D", "kg/s", condensed, "Q/(1000·r)")

    page.section("section.pressure_drop")
    sections = step("sections", "N", "", area / unit.bundle.area, digits=2)
    state = _report.State(streams, last.outlets, last.duty, area, last.transfer)
    drops = _report.pressure_drops(step, unit, state, sections)

    page.section("results")
    page.results(last.duty, *last.outlets, steam_flow, last.transfer.u, last.effectiveness, *drops)
    rises = (last.assumed[1] - cold.t_in, last.outlets[1] - cold.t_in)
    _report.verdicts(page, unit, state, drops, [(done[-2].transfer.u, last.transfer.u), rises])
    _profile.declare(page, Steps(pages.profiles, _PREFIX), "title_rating", unit, state)


def _as_sized(cell: Values) -> Given:
    return Given(cell, "origin.sizing")


def _stream(page: Page, design: Stream) -> Stream:
    side, book = design.side, page.book
    p, t_sat = _streams.pressure(page, side, _PREFIX, _as_sized(design.p))
    given = _as_sized(where(side.steam, t_sat, design.t_in))
    t_in = _streams.temperature_input(page, side, _PREFIX, "in", given, t_sat)
    name = f"{_PREFIX}mass_flow_{side.name}"
    if book.value(side.steam) and name in book.overrides:
        raise InputError(book.text.english("refusal.steam_flow", name=name))
    flow = _streams.mass_flow(page, side, _PREFIX, _as_sized(design.mass_flow), name)
    flow.digits = "auto"
    return Stream(side, p, t_sat, t_in, flow)


def _one_pass(
    put: Steps,
    unit: Unit,
    streams: Sequence[Stream],
    area: Cell,
    outlets: Sequence[Values],
    walls: Sequence[Values],
    latent: Cell,
) -> _Pass:
    (hot, cold), steam = streams, unit.hot.steam
    assumed, means, rates = [], [], []
    for stream, outlet in zip(streams, outlets, strict=True):
        side = stream.side
        assumed.append(put("t_assumed", "t*_{#}", "°C", outlet, "t_assumed", side))
        mean, cp = _report.mean_and_cp(put, stream, assumed[-1])
        means.append(mean)
        rate = side.unless_steam(1000 * stream.mass_flow * cp)
        rates.append(put("capacity_rate", "W_{#}", "W/K", rate, "1000·G_{#}·c_{p#}", side))
    transfer = _films.transfer(put, unit, streams, means, walls, latent)
    least = put(
        "rate_min",
        "W_{min}",
        "W/K",
        where(steam, rates[1], np.minimum(rates[0], rates[1])),
        "rate_min",
    )
    ratio = where(steam, 0, least / np.maximum(rates[0], rates[1]))
    ratio = put("capacity_ratio", "C", "", ratio, "capacity_ratio")
    ntu = put("ntu", "NTU", "", transfer.u * area / least)
    either = (hx_effectiveness(ntu, ratio, flow) for flow in ("counter", "parallel"))
    effectiveness = put("effectiveness", "ε", "", where(unit.counter, *either), "effectiveness")
    duty = put("duty", "Q", "W", effectiveness * least * (hot.t_in - cold.t_in))
    cooled = where(steam, hot.t_in, hot.t_in - duty / rates[0])
    found = [
        put("t_hot_out", "t″_{1}", "°C", cooled, "t_hot_out"),
        put("t_cold_out", "t″_{2}", "°C", cold.t_in + duty / rates[1]),
    ]
    next_means = [(stream.t_in + t) / 2 for stream, t in zip(streams, found, strict=True)]
    next_walls = transfer.walls(next_means[0], next_means[1], duty / (transfer.u * area))
    return _Pass(assumed, found, next_walls, effectiveness, duty, transfer)
