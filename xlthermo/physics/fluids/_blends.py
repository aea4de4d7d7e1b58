"""States of CoolProp's refrigerant blends, whose dryness it counts in moles and not by mass."""

import contextlib
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy

from xlthermo.physics.fluids.names import coolprop


def blend_state(name: str, given: dict[str, float]) -> Callable[[str], float]:
    """The look-up of CoolProp's quantities at the state that two of them fix. "Q" is by mass."""
    try:
        state = coolprop().AbstractState("HEOS", name)
    except ValueError:
        raise ValueError("CoolProp lacks the data of this blend's components") from None
    if "Q" in given:
        _saturate_by_mass(state, given)
    elif given.keys() == {"P", "T"}:
        state.update(*_pair(given))
    else:
        if "Dmass" in given and "Hmass" not in given:
            _fill(state, given)
        else:
            state.update(*_pair(given))
        _require_stable(state)

    def get(key: str) -> float:
        if key == "Q" and 0 < state.Q() < 1:
            return float(state.Q() * _vapour_mass(state))
        return float(state.keyed_output(coolprop().get_parameter_index(key)))

    return get


def _pair(given: dict[str, float]) -> Any:
    index = coolprop().get_parameter_index
    (first, a), (second, b) = given.items()
    return coolprop().generate_update_pair(index(first), a, index(second), b)


def _vapour_mass(state: Any) -> float:
    """The molar mass of the vapour over that of the whole."""
    return float(state.saturated_vapor_keyed_output(coolprop().imolar_mass) / state.molar_mass())


def _saturate_by_mass(state: Any, given: dict[str, float]) -> None:
    dryness = given["Q"]
    if not 0 <= dryness <= 1:
        raise ValueError("the dryness must be from 0 to 1")

    def excess(moles: float) -> float:
        _saturate(state, {**given, "Q": moles})
        return (moles * _vapour_mass(state) if moles < 1 else 1) - dryness

    excess(dryness if dryness in (0, 1) else scipy.optimize.brentq(excess, 0, 1, xtol=1e-10))


def _saturate(state: Any, given: dict[str, float]) -> None:
    """CoolProp's own start fails here and there, from 25 K below the critical point.

    Such a state is reached in small steps from a colder one.
    """
    with contextlib.suppress(ValueError):
        state.update(*_pair(given))
        if _has_two_phases(state):
            return
    key, start = ("T", 0.88) if "T" in given else ("P", 0.4)
    with contextlib.suppress(ValueError):
        first, *steps = np.linspace(start, 1, 25) * given[key]
        state.update(*_pair({**given, key: first}))
        for value in steps:
            guess = coolprop().PyGuessesStructure()
            guess.T, guess.p = state.T(), state.p()
            guess.x, guess.y = state.mole_fractions_liquid(), state.mole_fractions_vapor()
            guess.rhomolar_liq, guess.rhomolar_vap = _densities(state)
            state.update_with_guesses(*_pair({**given, key: value}), guess)
        if _has_two_phases(state):
            return
    raise ValueError("it does not boil there, or is too near its critical point")


def _densities(state: Any) -> tuple[float, float]:
    key = coolprop().iDmolar
    return state.saturated_liquid_keyed_output(key), state.saturated_vapor_keyed_output(key)


def _has_two_phases(state: Any) -> bool:
    liquid, vapour = _densities(state)
    return bool(liquid > state.rhomolar_reducing() > vapour > 0 and liquid > 1.2 * vapour)


def _fill(state: Any, given: dict[str, float]) -> None:
    """The state of a density with p or t. CoolProp would miss that it has two phases."""
    density, fixed = given["Dmass"], {key: given[key] for key in given.keys() - {"Dmass"}}

    def surplus(moles: float) -> float:
        _saturate(state, {**fixed, "Q": moles})
        return float(density / state.rhomass() - 1)

    low, high = state.Tmin(), state.Tmax()
    with contextlib.suppress(ValueError):  # above the critical point there is one phase
        if surplus(1) < 0:
            low = state.T()
        elif surplus(0) > 0:
            high = state.T()
        else:
            surplus(scipy.optimize.brentq(surplus, 0, 1, xtol=1e-12))
            return

    def excess(t: float) -> float:
        state.update(*_pair({"Dmass": density, "T": t}))
        return float(state.p() - given.get("P", 0))

    state.specify_phase(coolprop().iphase_gas)  # any one phase: it is the equation alone
    if "T" in given:
        excess(given["T"])
    else:
        # From above in steps: far below the root, the equation's pressure means nothing.
        below = next((t for t in np.linspace(high, low, 40) if excess(t) <= 0), high)
        if below == high:
            raise ValueError("no temperature within its equation gives that density")
        excess(scipy.optimize.brentq(excess, below, high, xtol=1e-10))
    state.unspecify_phase()


def _require_stable(state: Any) -> None:
    """A state of one phase must be the one that its own pressure and temperature give."""
    if not 0 <= state.Q() <= 1:
        density = state.rhomass()
        state.update(*_pair({"P": state.p(), "T": state.T()}))
        if abs(state.rhomass() / density - 1) > 1e-5:
            raise ValueError("CoolProp does not find that state; give p with t or x")
