"""A gas turbine with a regenerator: a perfect gas, with no pressure losses."""

from typing import Annotated, NamedTuple

import numpy as np

from xlthermo.core.arguments import Choice, Number
from xlthermo.errors import NoSolutionError
from xlthermo.physics.shared import works
from xlthermo.physics.shared.plants import Step, efficiency, relation, unrecorded
from xlthermo.physics.shared.quantities import ABSOLUTE_ZERO, temperature
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import subroutine
from xlthermo.recording.peaks import peak

#: Where a search starts. With full regeneration, the efficiency rises all the way down to 1.
LEAST_RATIO = 1.01
KELVIN = -ABSOLUTE_ZERO

REGENERATION = Number("", "degree of regeneration; 0 for no regenerator", at_least=0, at_most=1)
ADIABATIC_INDEX = Number("", "ratio of the specific heats", at_least=1.1, at_most=1.67)
CP = Number("kJ/(kg·K)", "specific heat of the gas", above=0)

Ratio = Annotated[Values, Number("", "pressure ratio", above=1)]
TInlet = Annotated[Values, temperature("temperature before the compressor")]
TTurbine = Annotated[Values, temperature("temperature before the turbine")]
EtaTurbine = Annotated[Values, efficiency("isentropic efficiency of the turbine")]
EtaCompressor = Annotated[Values, efficiency("isentropic efficiency of the compressor")]
Regeneration = Annotated[Values, REGENERATION]
AdiabaticIndex = Annotated[Values, ADIABATIC_INDEX]


class Machine(NamedTuple):
    """A compressor and a turbine, with the temperature before each in K."""

    t_inlet: Values
    t_turbine: Values
    eta_turbine: Values
    eta_compressor: Values
    adiabatic_index: Values

    def outlets(self, ratio: Values, step: Step = unrecorded) -> tuple[Values, Values]:
        """The temperatures after the compressor and after the turbine, K."""
        k = self.adiabatic_index
        rise = step("isentropic_rise", ratio ** ((k - 1) / k))
        return (
            step("t_compressed", self.t_inlet * (1 + (rise - 1) / self.eta_compressor)),
            step("t_exhaust", self.t_turbine * (1 - self.eta_turbine * (1 - 1 / rise))),
        )

    def work(self, outlets: tuple[Values, Values], cp: Values, step: Step = unrecorded) -> Values:
        """The net work, kJ/kg."""
        turbine = step("work_turbine", cp * (self.t_turbine - outlets[1]))
        compressor = step("work_compressor", cp * (outlets[0] - self.t_inlet))
        return step("work", turbine - compressor)

    def efficiency(
        self, ratio: Values, regeneration: Values, cp: Values = 1, step: Step = unrecorded
    ) -> Values:
        """The net work over the heat that the combustor adds."""
        compressed, exhaust = self.outlets(ratio, step)
        work = self.work((compressed, exhaust), cp, step)
        preheated = step("t_preheated", compressed + regeneration * (exhaust - compressed))
        heat = step("heat", cp * (self.t_turbine - preheated))
        return step("efficiency_best", work / heat)

    def ratio_limit(self) -> Values:
        """The pressure ratio at which both outlets are equally warm."""
        losses = self.t_turbine / self.t_inlet * (1 - self.eta_turbine)
        half = (1 - self.eta_compressor * (1 - losses)) / 2
        return self._ratio(half + np.sqrt(half**2 + self._idle_rise()))

    def ratio_idle(self) -> Values:
        """The pressure ratio at which the compressor takes all of the turbine's work."""
        return self._ratio(self._idle_rise())

    def _idle_rise(self) -> Values:
        return self.t_turbine / self.t_inlet * self.eta_turbine * self.eta_compressor

    def _ratio(self, rise: Values) -> Values:
        return rise ** (self.adiabatic_index / (self.adiabatic_index - 1))


@relation("°C", outputs=("t_compressed", "t_exhaust"), source=works.PLANTS.at("section 5.1"))
def gas_turbine_temperatures(
    ratio: Ratio,
    t_inlet: TInlet,
    t_turbine: TTurbine,
    eta_turbine: EtaTurbine,
    eta_compressor: EtaCompressor,
    adiabatic_index: AdiabaticIndex = 1.4,
) -> tuple[Values, Values]:
    """Temperatures after a gas turbine's compressor and after its turbine.

    T₂ = T₁(1 + (x − 1)/η_c) and T₄ = T₃(1 − η_t(1 − 1/x)), where x = ratio^((k − 1)/k).

    >>> [round(t, 2) for t in gas_turbine_temperatures(128, 26.85, 1326.85, 0.8, 0.9)]
    [1026.85, 366.85]
    """
    machine = _machine(t_inlet, t_turbine, eta_turbine, eta_compressor, adiabatic_index)
    compressed, exhaust = _outlets(machine, ratio)
    return compressed - KELVIN, exhaust - KELVIN


@relation("kJ/kg", source=works.PLANTS.at("section 5.1"))
def gas_turbine_work(
    ratio: Ratio,
    t_inlet: TInlet,
    t_turbine: TTurbine,
    eta_turbine: EtaTurbine,
    eta_compressor: EtaCompressor,
    adiabatic_index: AdiabaticIndex = 1.4,
    cp: Annotated[Values, CP] = 1,
) -> Values:
    """Net work of a gas turbine.

    w = cp((T₃ − T₄) − (T₂ − T₁)). It is negative if the turbine cannot drive the compressor.

    >>> round(gas_turbine_work(5.888, 15, 800, 0.87, 0.85), 2)
    147.47
    """
    machine = _machine(t_inlet, t_turbine, eta_turbine, eta_compressor, adiabatic_index)
    return machine.work(_outlets(machine, ratio), cp)


@relation("", source=works.PLANTS.at("section 5.1"))
def gas_turbine_efficiency(
    ratio: Ratio,
    t_inlet: TInlet,
    t_turbine: TTurbine,
    eta_turbine: EtaTurbine,
    eta_compressor: EtaCompressor,
    regeneration: Regeneration = 0,
    adiabatic_index: AdiabaticIndex = 1.4,
) -> Values:
    """Internal efficiency of a gas turbine with a regenerator.

    η = w / (cp(T₃ − T₂ − σ(T₄ − T₂))). Regeneration needs T₄ ≥ T₂: see GAS_TURBINE_RATIO_LIMIT.

    >>> round(gas_turbine_efficiency(4.361, 15, 800, 0.87, 0.85, 0.7), 5)
    0.35235
    """
    machine = _machine(t_inlet, t_turbine, eta_turbine, eta_compressor, adiabatic_index)
    compressed, exhaust = _outlets(machine, ratio)
    require(
        (regeneration == 0) | (exhaust >= compressed - 1e-3),
        "regeneration needs an exhaust that is warmer than the compressed air: ratio = {ratio} "
        "must be at most {limit}",
        ratio=ratio,
        limit=np.round(machine.ratio_limit(), 3),
    )
    return machine.efficiency(ratio, regeneration)


@relation("", source=works.PLANTS.at("section 5.2"))
def gas_turbine_ratio_limit(
    t_inlet: TInlet,
    t_turbine: TTurbine,
    eta_turbine: EtaTurbine,
    eta_compressor: EtaCompressor,
    adiabatic_index: AdiabaticIndex = 1.4,
) -> Values:
    """Highest pressure ratio at which a gas turbine can regenerate.

    There the exhaust is just as warm as the compressed air.

    >>> round(gas_turbine_ratio_limit(26.85, 926.85, 1, 1), 3)
    11.314
    """
    return _machine(t_inlet, t_turbine, eta_turbine, eta_compressor, adiabatic_index).ratio_limit()


@relation("", closed_form=False, source=works.PLANTS.at("section 5.2"))
def gas_turbine_best_ratio(
    t_inlet: TInlet,
    t_turbine: TTurbine,
    eta_turbine: EtaTurbine,
    eta_compressor: EtaCompressor,
    regeneration: Regeneration = 0,
    goal: Annotated[str, Choice("what to maximise", ("efficiency", "work"))] = "efficiency",
    adiabatic_index: AdiabaticIndex = 1.4,
) -> Values:
    """Pressure ratio at which a gas turbine's efficiency, or its work, is greatest.

    The search starts at 1.01, which is the answer for full regeneration. With a regenerator it
    ends at GAS_TURBINE_RATIO_LIMIT, which may be the answer for a weak one.

    >>> round(gas_turbine_best_ratio(15, 800, 0.87, 0.85, 0.7), 3)
    4.361
    """
    machine = _machine(t_inlet, t_turbine, eta_turbine, eta_compressor, adiabatic_index)
    upper = highest_ratio(machine.ratio_limit(), machine.ratio_idle(), regeneration)
    require(
        upper > LEAST_RATIO,
        "the turbine cannot drive the compressor: t_turbine = {t} °C, eta_turbine = {turbine} or "
        "eta_compressor = {compressor} is too low",
        NoSolutionError,
        t=t_turbine,
        turbine=eta_turbine,
        compressor=eta_compressor,
    )
    return peak(_merit, machine, regeneration, goal, low=LEAST_RATIO, high=upper)


@subroutine
def _merit(ratio: Values, machine: Machine, regeneration: Values, goal: str) -> Values:
    if goal == "work":
        return machine.work(machine.outlets(ratio), 1)
    return machine.efficiency(ratio, regeneration)


def highest_ratio(limit: Values, idle: Values, regeneration: Values) -> Values:
    """The highest pressure ratio that gives work and, if there is a regenerator, lets it work."""
    # With perfect machines the heat vanishes with the work, and the efficiency is 0/0 at `idle`.
    working = 0.999 * idle
    return where(regeneration > 0, np.minimum(limit, working), working)


def _machine(t_inlet: Values, t_turbine: Values, *others: Values) -> Machine:
    require(
        t_turbine > t_inlet,
        "t_turbine = {turbine} °C must be above t_inlet = {inlet} °C",
        turbine=t_turbine,
        inlet=t_inlet,
    )
    return Machine(t_inlet + KELVIN, t_turbine + KELVIN, *others)


def _outlets(machine: Machine, ratio: Values) -> tuple[Values, Values]:
    compressed, exhaust = machine.outlets(ratio)
    require(
        compressed < machine.t_turbine,
        "ratio = {ratio} is too high: the compressed air would be warmer than t_turbine",
        ratio=ratio,
    )
    return compressed, exhaust
