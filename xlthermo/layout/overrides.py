"""Where an input's value comes from: the course, the user's table, or what the user set."""

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass
from typing import Any

from xlthermo.errors import InputError, UnknownNameError

#: Released names that Excel does not allow in every language, and the defined name that a
#: workbook has for each. K alone is an address in Dutch and Polish Excel.
DEFINED_AS = {"k": "k_body"}


@dataclass(frozen=True)
class Given:
    """An input's value (a constant or a formula), its origin (a label) and a note on it."""

    value: Any
    origin: Any = "origin.assumed"
    note: Any = ""


class Overrides:
    """The values that the user set, by input name in any case."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = {name.strip().casefold(): value for name, value in values.items()}
        self._asked: list[str] = []
        #: The value that the user's table has for an input, or None. What was set comes first.
        self.from_table: Callable[[str], Any] = lambda _: None

    def __contains__(self, name: str) -> bool:
        return self._as_set(name) in self._values or self.from_table(name) is not None

    def _as_set(self, name: str) -> str:
        """The name by which the user would have set the input `name`."""
        name = name.casefold()
        defined = DEFINED_AS.get(name, name)
        if defined != name and defined in self._values and name in self._values:
            raise InputError(f"{name} is set twice: {defined} is the same input")
        return defined if defined in self._values else name

    def take(self, name: str, otherwise: Any) -> Given:
        """The user's value for the input `name`, or `otherwise`: a `Given` or a bare value."""
        self._asked.append(name)
        listed = self.from_table(name)
        if self._as_set(name) in self._values:
            value = self._values[self._as_set(name)]
            return value if isinstance(value, Given) else Given(value, "origin.set")
        if listed is not None:
            return Given(listed, "origin.file")
        return otherwise if isinstance(otherwise, Given) else Given(otherwise)

    def refuse_unknown(self, derived: Container[str]) -> None:
        """Raise if a value was set that no input took. `derived` are the other named cells."""
        asked = set(map(self._as_set, self._asked))
        for name in self._values:
            if name in asked:
                continue
            if name in derived:
                raise InputError(f"{name} is calculated, so it cannot be set")
            raise UnknownNameError.among("input", name, self._asked)
