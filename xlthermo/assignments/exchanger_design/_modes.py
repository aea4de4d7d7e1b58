"""Sizing, which finds the exchanger for a duty, and rating, which finds an exchanger's duty."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xlthermo.assignments.exchanger_design._exchanger import Exchanger, Geometry, Need, Rated
from xlthermo.assignments.exchanger_design._service import Service
from xlthermo.assignments.exchanger_design._steps import Rows, Step, Working
from xlthermo.layout import Page
from xlthermo.layout.iteration import Iteration
from xlthermo.physics.exchangers import lmtd
from xlthermo.recording.expr import Values

_APPROXIMATIONS = 8
#: A rating has settled when its last approximation moves neither outlet by more than this, in K.
_SETTLED = 0.02


class Outcome(NamedTuple):
    """`terms` has the duty, the flows and the outlet temperatures, by their names."""

    terms: dict[str, Values]
    service: Service
    rated: Rated


def size(
    exchanger: Exchanger,
    helper: Page,
    step: Working,
    margin: Values,
    pick: Callable[[Need], Geometry],
) -> Outcome:
    """Work out the duty, `pick` an exchanger that has `margin` more area, and rate it."""
    streams, page = exchanger.streams, step.units.working
    terms = streams.balance(helper, page, step)
    ends = streams.hot.t_in, terms["t_hot_out"], streams.cold.t_in, terms["t_cold_out"]
    dt = step("dt_log", lmtd(*ends))
    page.section("section.properties")
    service = streams.service(step, terms)
    page.section("section.exchanger")
    exchanger.prepare(helper, step)
    ua = step("ua_required", 1000 * terms["duty"] * (1 + margin) / dt)
    geometry = pick(Need(service, ends, ua))
    page.section("section.transfer")
    rated = exchanger.rate(step, geometry, service)
    factor = step("f_correction", exchanger.correction(geometry, ends))
    required = step("area_required", 1000 * terms["duty"] / (rated.u * factor * dt))
    step("margin", rated.area / required - 1)
    return Outcome(terms, service, rated)


def rate(exchanger: Exchanger, helper: Page, step: Working, geometry: Geometry) -> Outcome:
    """Find the outlet temperatures, on which the properties depend, by approximations."""
    page, hot, cold = step.units.working, exchanger.streams.hot, exchanger.streams.cold
    for stream in (hot, cold):
        stream.require_range(page, stream.t_in)
    exchanger.prepare(helper, step)
    change = (hot.t_in - cold.t_in) / 4
    passes = Iteration([hot.t_in if hot.vapour else hot.t_in - change, cold.t_in + change])
    rows = Rows(helper, "section.approximations")

    def approximation(put: Step) -> Outcome:
        # The secant's step may overshoot, and no outlet lies beyond the inlets.
        guesses = passes.by_step(passes.step_length(1))
        t_hot, t_cold = (np.clip(t, cold.t_in + 1e-6, hot.t_in) for t in guesses)
        assumed = put("t_assumed_hot", t_hot), put("t_assumed_cold", t_cold)
        found = _once(exchanger, put, geometry, *assumed)
        passes.record(assumed, [found.terms["t_hot_out"], found.terms["t_cold_out"]])
        return found

    for number in range(1, _APPROXIMATIONS):
        approximation(rows.row(number))
    page.section("section.last")
    found = approximation(step)
    for stream in (hot, cold):
        stream.require_range(page, found.terms[f"t_{stream.side}_out"])
    page.check(passes.settled(_SETTLED), "good.settled", "bad.settled")
    return found


def _once(
    exchanger: Exchanger, step: Step, geometry: Geometry, t_hot_out: Values, t_cold_out: Values
) -> Outcome:
    """The outlets that follow from the properties at these outlets."""
    streams = exchanger.streams
    hot, cold = streams.hot, streams.cold
    service = streams.service(step, streams.assumed(step, t_hot_out, t_cold_out))
    rated = exchanger.rate(step, geometry, service)
    of_hot, of_cold = (flow.flow * flow.cp for flow in (service.hot, service.cold))
    least = step("capacity_least", of_cold if hot.vapour else np.minimum(of_hot, of_cold))
    ratio = step("capacity_ratio", 0 if hot.vapour else least / np.maximum(of_hot, of_cold))
    ntu = step("ntu", rated.u * rated.area / (1000 * least))
    share = step("effectiveness", exchanger.effectiveness(geometry, ntu, ratio))
    duty = step("duty", share * least * (hot.t_in - cold.t_in))
    terms: dict[str, Values] = {**streams.known, "duty": duty}
    if hot.vapour:
        terms |= {"flow_hot": step("flow_hot", streams.vapour_for(duty)), "t_hot_out": hot.t_in}
    else:
        terms["t_hot_out"] = step("t_hot_out", hot.t_in - duty / of_hot)
    terms["t_cold_out"] = step("t_cold_out", cold.t_in + duty / of_cold)
    return Outcome(terms, service, rated)
