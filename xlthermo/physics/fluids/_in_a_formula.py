"""FLUID as a LAMBDA: it reads the fluid's name from a cell, and has only the built-in fluids."""

from collections.abc import Sequence
from typing import Any

from xlthermo.errors import InputError
from xlthermo.physics.fluids import _properties, liquids
from xlthermo.physics.fluids.liquids import Liquid
from xlthermo.physics.fluids.names import BuiltIn, spellings
from xlthermo.physics.fluids.refrigerants import Among, Chosen, Refrigerant
from xlthermo.physics.shared.quantities import ABSOLUTE_ZERO
from xlthermo.recording import texts
from xlthermo.recording.checks import require
from xlthermo.recording.expr import Values, where
from xlthermo.recording.flow import branch, each, entry, position, subroutine
from xlthermo.recording.program import called, written


def recorded(
    fluids: Sequence[BuiltIn], name: Any, wanted: Any, name1: Any, a: Values, name2: Any, b: Values
) -> Values:
    """The property `wanted` of that one of `fluids` which the symbol `name` names."""
    gases = tuple(fluid for fluid in fluids if isinstance(fluid, Refrigerant))
    others = tuple(fluid for fluid in fluids if isinstance(fluid, Liquid))
    place, strength = _read((*gases, *others), name)

    def for_a_liquid(find: Any) -> Values:
        places = range(len(gases) + 1, len(fluids) + 1)
        return each(place, places, lambda i: find(others[i - places[0]]))

    def in_a_state() -> Values:
        if a is None or b is None:
            raise InputError("two known quantities are needed")
        is_turned = (name2 == "p") | (name1 == "x")
        first, second = where(is_turned, name2, name1), where(is_turned, name1, name2)
        known = where(is_turned, b, a), second, where(is_turned, a, b)
        pair = position(written("{0}&{1}", first, second), ["pt", "ph", "ps", "px", "tx"])
        require((pair > 0) & ((pair <= 3) | (place <= len(gases))), "", InputError)
        chosen = Chosen(Among(gases), place)
        return branch(
            (
                bool(gases) and place <= len(gases),
                _properties.look_up,
                chosen,
                wanted,
                first,
                *known,
            ),
            (True, for_a_liquid, lambda liquid: liquids.look_up(liquid, strength, wanted, *known)),
        )

    def freezing_point(liquid: Liquid) -> Values:
        return liquids.freezing_point(liquid, strength) + ABSOLUTE_ZERO

    return branch((wanted == "t_freeze", for_a_liquid, freezing_point), (True, in_a_state))


@subroutine
def _read(fluids: Sequence[BuiltIn], name: Any) -> Any:
    """The fluid's place among `fluids`, and its strength if it is a brine."""

    def place_of(key: Values, *, brine: bool) -> Values:
        places = {
            spelling: fluids.index(fluid) + 1
            for spelling, fluid in spellings(brines=brine).items()
            if fluid in fluids
        }
        found = position(key, list(places)) if places else 0
        return entry((0, *places.values()), found + 1)

    def of_a_brine() -> tuple[Values, Values]:
        stem = texts.without(key, "0123456789.,%[]")
        # What the stem leaves is "30%" or "[0.3]". Its number must stand so in the name itself,
        # or "2-5%" would pass for 25 %.
        rest = called("SUBSTITUTE", key, stem, "")
        digits = texts.without(rest, "%[]")
        is_percent = rest == written('{0}&"%"', digits)
        is_fraction = rest == written('"["&{0}&"]"', digits)
        is_whole = written("AND(ISNUMBER(FIND({0},{1})),ISNUMBER(-LEFT({0},1)))", digits, name)
        place = place_of(called("SUBSTITUTE", stem, "incomp::", ""), brine=True)
        require((place > 0) & (is_percent | is_fraction) & is_whole, "", InputError)
        number = called("NUMBERVALUE", called("SUBSTITUTE", digits, ",", "."), ".", ",")
        return place, number / where(is_percent, 100, 1)

    key = texts.without(texts.lower(name), [", ", " ", "\u00a0", "-"])
    whole = place_of(key, brine=False)
    return branch((whole > 0, (whole, 0.0)), (True, of_a_brine))
