"""A state of water."""

from collections.abc import Callable
from typing import Any, NamedTuple

from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import branch

KELVIN = 273.15
# A dryness this near to 0 or 1 is a saturated phase, with its heat capacity and viscosity.
_DRYNESS_ROUNDING = 1e-10


class State(NamedTuple):
    """A state, or an array of them. In wet steam the last four are those of the nearer phase."""

    p: Values
    t: Values
    x: Values  # 0 for any liquid and 1 for any vapour
    v: Values
    h: Values
    s: Values
    cp: Values
    cv: Values
    expansivity: Values  # (∂v/∂T)/v at constant p, 1/K
    compressibility: Values  # −(∂v/∂p)/v at constant T, 1/MPa

    @classmethod
    def partial(cls, **known: Values) -> "State":
        """A state of which the other properties have not been computed, and are None."""
        return cls(*map(known.get, cls._fields))

    def only(self, *names: str) -> Any:
        """The properties `names`; with none, the state itself."""
        return tuple(getattr(self, name) for name in names) or self

    @property
    def one_phase(self) -> Values:
        """Whether it is not wet."""
        return (self.x <= _DRYNESS_ROUNDING) | (self.x >= 1 - _DRYNESS_ROUNDING)

    def per_kelvin(self, name: str) -> Values:
        """The slope of "h", "s" or "v" along the isobar."""
        if name == "v":
            return self.v * self.expansivity
        return self.cp if name == "h" else self.cp / (self.t + KELVIN)

    def per_megapascal(self, name: str) -> Values:
        """The slope of "h", "s" or "v" along the isotherm."""
        if name == "v":
            return -self.v * self.compressibility
        ds = -1000 * self.v * self.expansivity
        return ds if name == "s" else (self.t + KELVIN) * ds + 1000 * self.v

    def share_towards(self, end: "State", name: str, value: Values) -> Values:
        """How far `value` of the property `name` lies on the way from this state to `end`.

        It is −1 where the two coincide, as at the critical point.
        """
        way = getattr(end, name) - getattr(self, name)
        return where(way == 0, -1.0, (value - getattr(self, name)) / way)


#: A `branch` whose cases give states.
state_branch: Callable[..., State] = branch
