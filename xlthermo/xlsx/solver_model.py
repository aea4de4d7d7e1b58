"""A model as Excel's Solver stores it: hidden defined names that belong to one sheet."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from xlthermo.errors import InputError

#: In the order of Solver's own codes, which start at 1.
RELATIONS = ("<=", "=", ">=", "int", "bin", "dif")
ENGINES = ("grg", "simplex", "evolutionary")

_KEYWORDS = {"int": '"integer"', "bin": '"binary"', "dif": '"AllDifferent"'}
# Solver's defaults, with multistart off, central derivatives and an exact integer search.
_OPTIONS = {
    "cvg": "0.0000001",
    "drv": "2",
    "est": "1",
    "itr": "2147483647",
    "mip": "2147483647",
    "mni": "30",
    "mrt": "0.075",
    "msl": "2",
    "nod": "2147483647",
    "nwt": "1",
    "pre": "0.000001",
    "rbv": "1",
    "rsd": "0",
    "scl": "1",
    "sho": "2",
    "ssz": "100",
    "tol": "0",
    "ver": "3",
}
_NO_LIMIT = 2147483647

_KIND = re.compile(
    r"(.+?)(?:\s*=\s*|\s+)(int|integer|bin|binary|dif|all[- ]?different)", re.IGNORECASE
)
_COMPARISON = re.compile(r"((?:'[^']*'|[^'<>=≤≥])+)(<=|>=|==|=|≤|≥)((?:'[^']*'|[^'<>=≤≥])+)")
_SPELLINGS = {"==": "=", "≤": "<=", "≥": ">="}


@dataclass(frozen=True)
class Constraint:
    """`left relation right`, each side a reference or formula with no leading "="."""

    left: str
    relation: str
    right: str = ""

    @classmethod
    def parse(cls, text: str) -> "Constraint":
        """A constraint as a user types it.

        >>> Constraint.parse("B2:B4 >= 0"), Constraint.parse("B2 integer").relation
        (Constraint(left='B2:B4', relation='>=', right='0'), 'int')
        """
        if typed := _KIND.fullmatch(text.strip()):
            word = typed[2].lower()
            return cls(typed[1], word[:3] if word[:3] in RELATIONS else "dif")
        if typed := _COMPARISON.fullmatch(text.strip()):
            relation = _SPELLINGS.get(typed[2], typed[2])
            return cls(typed[1].strip(), relation, typed[3].strip())
        raise InputError(
            f"cannot read the constraint {text!r}: write such as "
            "'B5<=10', 'B2:B4>=C2:C4', 'B6=0', 'B2 int', 'B2 bin' or 'B2:B4 dif'"
        )

    def __str__(self) -> str:
        return f"{self.left} {self.relation} {self.right}".replace("$", "").rstrip()


@dataclass(frozen=True)
class SolverModel:
    """`goal` is "max", "min" or the value to reach. References have no leading "=".

    A `relaxed` model ignores that cells must be whole numbers. `time_limit` is in seconds.
    """

    objective: str | None
    goal: Literal["max", "min"] | float
    changing: tuple[str, ...]
    constraints: tuple[Constraint, ...] = ()
    non_negative: bool = False
    engine: str = "grg"
    relaxed: bool = False
    time_limit: float | None = None

    @classmethod
    def from_names(cls, names: Mapping[str, str]) -> "SolverModel | None":
        """The model in one sheet's defined names, given with their formulas, if there is one.

        A name may start with its sheet, and a formula with "=". References are not checked.
        """
        saved = _Saved(names)
        if not saved.text("adj"):
            return None
        kind = saved.option("typ", ("max", "min", "value"), 1)
        goal: Literal["max", "min"] | float = "max" if kind == "max" else "min"
        seconds = saved.number("tim", _NO_LIMIT)
        return cls(
            objective=saved.text("opt") or None,
            goal=saved.number("val", 0) if kind == "value" else goal,
            changing=(saved.text("adj"),),
            constraints=tuple(saved.constraint(n + 1) for n in range(int(saved.number("num", 0)))),
            non_negative=saved.number("neg", 2) == 1,
            engine=saved.option(
                "eng", ENGINES, 2 if saved.number("lin", 2) == 1 else 1, strict=False
            ),
            relaxed=saved.number("rlx", 2) == 1,
            time_limit=seconds if 0 < seconds < _NO_LIMIT else None,
        )

    def defined_names(self, existing: Iterable[str] = ()) -> dict[str, str]:
        """The names and their formulas.

        Options that this class does not hold get defaults, unless they are among the `existing`
        names of the sheet.
        """
        goal, kept = self.goal, {name.rpartition("!")[2].lower() for name in existing}
        names = {
            **{name: text for name, text in _OPTIONS.items() if f"solver_{name}" not in kept},
            "adj": ",".join(self.changing),
            "typ": {"max": "1", "min": "2"}[goal] if isinstance(goal, str) else "3",
            "val": "0" if isinstance(goal, str) else f"{goal:.15g}",
            "neg": "1" if self.non_negative else "2",
            "eng": str(ENGINES.index(self.engine) + 1),
            "num": str(len(self.constraints)),
            "rlx": "1" if self.relaxed else "2",
            "tim": f"{self.time_limit or _NO_LIMIT:.15g}",
        }
        if self.objective:
            names["opt"] = self.objective
        for number, constraint in enumerate(self.constraints, 1):
            names[f"lhs{number}"] = constraint.left
            names[f"rel{number}"] = str(RELATIONS.index(constraint.relation) + 1)
            names[f"rhs{number}"] = _KEYWORDS.get(constraint.relation, constraint.right)
        return {f"solver_{name}": formula for name, formula in sorted(names.items())}


class _Saved:
    """Solver's names without their prefix."""

    def __init__(self, names: Mapping[str, str]) -> None:
        self._formulas = {
            name.rpartition("!")[2].lower(): formula.strip().removeprefix("=")
            for name, formula in names.items()
        }

    def text(self, name: str) -> str:
        return self._formulas.get(f"solver_{name}", "")

    def number(self, name: str, default: float) -> float:
        try:
            number = float(self.text(name).strip('"') or default)
        except ValueError:
            raise self._damaged(name) from None
        if not math.isfinite(number):
            raise self._damaged(name)
        return number

    def option(
        self, name: str, options: tuple[str, ...], default: int, *, strict: bool = True
    ) -> str:
        code = self.number(name, default)
        if code in range(1, len(options) + 1):
            return options[int(code) - 1]
        if strict:
            raise self._damaged(name)
        return options[0]

    def constraint(self, number: int) -> Constraint:
        relation = self.option(f"rel{number}", RELATIONS, 0)
        sides = [f"lhs{number}"] if relation in _KEYWORDS else [f"lhs{number}", f"rhs{number}"]
        for side in sides:
            if not self.text(side):
                raise self._damaged(side)
        return Constraint(self.text(sides[0]), relation, *map(self.text, sides[1:]))

    def _damaged(self, name: str) -> InputError:
        found = self.text(name) or "missing"
        return InputError(f"the saved Solver model is damaged: solver_{name} is {found}")
