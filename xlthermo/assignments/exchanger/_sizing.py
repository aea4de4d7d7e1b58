"""Sizing: the balance, the mean temperature difference, and the area that the duty needs."""

import dataclasses

import numpy as np

from xlthermo.assignments.exchanger import _films, _profile, _report, _streams
from xlthermo.assignments.exchanger._inputs import Duty
from xlthermo.assignments.exchanger._model import Pages, Stream, Unit
from xlthermo.assignments.exchanger._working import Steps, early_passes
from xlthermo.layout import Cell, Page
from xlthermo.layout.iteration import Iteration
from xlthermo.physics.exchangers import lmtd
from xlthermo.recording.expr import Values, where


def declare(pages: Pages, unit: Unit, given: Duty) -> tuple[list[Stream], Cell]:
    """The two streams with their flows, and the installed area."""
    page, passes = pages.sizing, pages.passes
    step, hot, cold = Steps(page), given.hot, given.cold
    page.section("section.balance")
    t_cold, cp_cold = _report.mean_and_cp(step, cold, given.t_cold_out)
    rise = given.t_cold_out - cold.t_in
    duty = step("duty", "Q", "W", 1000 * cold.mass_flow * cp_cold * rise)
    t_hot_out = _hot_outlet(step, passes, hot, duty) if given.t_hot_out is None else given.t_hot_out
    ends = (hot.t_in, t_hot_out, cold.t_in, given.t_cold_out)
    _require_no_cross(page, unit, *ends)
    t_hot, cp_hot = _report.mean_and_cp(step, hot, t_hot_out)
    latent = _report.latent_heat(step, hot)
    sought = t_hot_out
    if hot.mass_flow is None:
        heat = where(unit.hot.steam, latent, cp_hot * (hot.t_in - t_hot_out))
        sought = step("mass_flow_hot", "G_{1}", "kg/s", duty / (1000 * heat), "mass_flow_hot")
        hot = dataclasses.replace(hot, mass_flow=sought)
    mean = where(unit.counter, lmtd(*ends), lmtd(*ends, "parallel"))
    difference = step("dt_mean", "Δt", "K", mean, "dt_mean", digits=2)

    page.section("section.transfer")
    walls, found = Iteration([(t_hot + t_cold) / 2] * 2), []
    for put in (*early_passes(passes, "section.sizing_passes"), step):
        assumed = walls.by_substitution()
        found.append(_films.transfer(put, unit, (hot, cold), (t_hot, t_cold), assumed, latent))
        walls.record(assumed, found[-1].walls(t_hot, t_cold, difference))
    transfer = found[-1]

    page.section("section.area")
    required = step("area_required", "F", "m²", duty / (transfer.u * difference))
    whole = np.ceil(required / unit.bundle.area)
    sections = step("sections", "N", "", whole, "sections", digits=0)
    installed = step("area_installed", "F_{N}", "m²", sections * unit.bundle.area)
    state = _report.State((hot, cold), (t_hot_out, given.t_cold_out), duty, required, transfer)
    drops = _report.pressure_drops(step, unit, state, sections)

    page.section("results")
    page.results(duty, sought, difference, transfer.u, required, sections, installed, *drops)
    _report.verdicts(page, unit, state, drops, [(found[-2].u, transfer.u)])
    _profile.declare(page, Steps(pages.profiles), "title", unit, state)
    return [hot, cold], installed


def _hot_outlet(step: Steps, passes: Page, hot: Stream, duty: Cell) -> Cell:
    """The outlet temperature of a given flow. Its heat capacity depends on it, hence the passes."""
    outlet = Iteration([hot.t_in])
    for put in (*early_passes(passes, "section.outlet_passes"), step):
        (assumed,) = outlet.by_substitution()
        cp = hot.side.medium.get("cp", (hot.t_in + assumed) / 2)
        cp = put("cp_assumed", "c_{p}", "kJ/(kg·K)", cp, "cp_assumed")
        t_out = put("t_hot_out", "t″_{1}", "°C", hot.t_in - duty / (1000 * hot.mass_flow * cp))
        outlet.record([assumed], [t_out])
    _streams.require_in_range(step.page, hot.side, t_out, hot.t_sat)
    return t_out


def _require_no_cross(
    page: Page, unit: Unit, hot_in: Values, hot_out: Values, cold_in: Values, cold_out: Values
) -> None:
    ends = (hot_in, hot_out, cold_in, cold_out)
    fields = dict(zip("abcd", (np.round(t, 2) for t in ends), strict=True))
    page.require((hot_in > cold_out) & (hot_out > cold_in), "refusal.cross", **fields)
    page.require(unit.counter | (hot_out > cold_out), "refusal.parallel_cross", **fields)
