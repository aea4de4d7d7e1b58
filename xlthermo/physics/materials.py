"""Materials by name: pipe insulations, metals for tubes, and the fouling that fluids leave."""

from typing import Annotated, Any, NamedTuple

from xlthermo import data
from xlthermo.core.arguments import Choice, Number
from xlthermo.core.relation import Topic
from xlthermo.physics.shared import works
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import entry, position

relation = Topic("Materials")

INSULATIONS = data.load("materials/insulations")
_METALS = data.load("materials/metals")
_FOULING = data.load("materials/fouling")

#: One h·ft²·°F/Btu, in m²·K/W.
_US_RESISTANCE = 0.17611018
#: The tables of fouling part cool water from warm at 125 °F, and slow from fast at 3 ft/s.
_WARM_ABOVE, _FAST_ABOVE = (125 - 32) / 1.8, 0.9144


def _names(help: str, table: data.DataTable) -> Choice:
    aliases = {x: row["name"] for row in table.rows for x in (row["aliases"] or "").split("|") if x}
    return Choice(help, [row["name"] for row in table.rows], aliases)


INSULATION = _names("the insulation", INSULATIONS)
METAL = _names("the metal", _METALS)
SERVICE = _names("the fluid", _FOULING)


def _temperature(help: str) -> Number:
    return Number("°C", help, above=-273.15)


class _Curve(NamedTuple):
    """λ = k0 + k1·t + k2·t², from `t_min` to `t_max`."""

    k0: Values
    k1: Values
    k2: Values
    t_min: Values
    t_max: Values

    def mean(self, material: Any, first: Values, second: Values) -> Values:
        """The mean of λ between two temperatures, which must both be within the range."""
        for t in (first, second):
            require(
                (t >= self.t_min) & (t <= self.t_max),
                "{t} °C is out of the range of {material}: from {low} to {high} °C",
                t=t,
                material=material,
                low=self.t_min,
                high=self.t_max,
            )
        return self.k0 + self.k1 * (first + second) / 2 + self.k2 * mean_square(first, second)


def mean_square(first: Values, second: Values) -> Values:
    """The mean of t² between two temperatures."""
    return (first**2 + first * second + second**2) / 3


def _curve(table: data.DataTable, names: Choice, name: Any) -> _Curve:
    row = position(name, names.options)
    return _Curve(*(entry(table[column].tolist(), row) for column in _Curve._fields))


@relation(
    "W/(m·K)",
    closed_form=False,
    open_choices=True,
    source=(
        works.INSULATION_HANDBOOK.at(
            "section 3.3, for mineral wool, glass wool, calcium silicate and melamine foam"
        ),
        "for the others, typical makers' values (recalled, not opened)",
    ),
)
def insulation_k(
    material: Annotated[Any, INSULATION],
    t: Annotated[Values, _temperature("temperature of the insulation, or of one of its faces")],
    t_other: Annotated[Values, _temperature("temperature of its other face")] = None,
) -> Values:
    """Thermal conductivity of a pipe insulation by its name, at a temperature or between two.

    λ = k₀ + k₁·t + k₂·t². With the temperatures of both faces it is the mean over the layer, which
    gives the exact heat flow as the k of PIPE_WALL_Q or INSULATED_PIPE. The values are typical of
    new, dry material, and makes differ by 10 % or more. Each material has its own range of
    temperature, outside which it is refused.

    >>> round(insulation_k("mineral wool", 200), 3)
    0.06
    """
    curve = _curve(INSULATIONS, INSULATION, material)
    return curve.mean(material, t, t if t_other is None else t_other)


@relation(
    "W/(m·K)",
    closed_form=False,
    open_choices=True,
    source=(
        works.BERGMAN.at("table A.1"),
        "for the copper alloys, typical makers' values (recalled, not opened)",
    ),
)
def metal_k(
    metal: Annotated[Any, METAL],
    t: Annotated[Values, _temperature("temperature of the metal")] = 20,
) -> Values:
    """Thermal conductivity of a metal for tubes and plates, such as stainless steel, by its name.

    It is the k_wall of HX_U and HX_TUBE_U, from −50 °C to 300 or 500 °C. "copper" is the pure
    metal, and "copper DHP" the usual tube. Grades of carbon steel differ by 20 %.

    >>> round(metal_k("stainless steel 304", 127), 1)
    16.6
    """
    return _curve(_METALS, METAL, metal).mean(metal, t, t)


@relation(
    "m²·K/W",
    closed_form=False,
    open_choices=True,
    source=(works.TEMA, "the waters and most gases as a public reprint of its tables gives them"),
)
def fouling_r(
    fluid: Annotated[Any, SERVICE],
    t: Annotated[Values, _temperature("highest temperature of a water")] = 20,
    velocity: Annotated[Values, Number("m/s", "velocity of a water", above=0)] = 1.5,
) -> Values:
    """Fouling resistance to design a shell-and-tube exchanger with, by the fluid's name.

    It goes into HX_U or HX_TUBE_U. A water fouls more above 51.7 °C (125 °F), and at 0.91 m/s
    (3 ft/s) or less. Take the warm value also where the other stream is above 115 °C. Other fluids
    have one value. These are customary allowances, not predictions; plate exchangers foul far less.

    >>> round(fouling_r("river water"), 6)
    0.000352
    """
    row = position(fluid, SERVICE.options)

    def listed(column: str) -> Values:
        return entry([each[column] or each["cool_slow"] for each in _FOULING.rows], row)

    def by_speed(water: str) -> Values:
        return where(velocity > _FAST_ABOVE, listed(f"{water}_fast"), listed(f"{water}_slow"))

    return _US_RESISTANCE * where(t > _WARM_ABOVE, by_speed("warm"), by_speed("cool"))
