"""Which fluid people mean by a name: one that is built in, or one of CoolProp's."""

import functools
import importlib.util
import re
from typing import Any, TypeAlias

from xlthermo.errors import InputError, UnknownNameError
from xlthermo.physics.fluids.liquids import Liquid, liquids
from xlthermo.physics.fluids.refrigerants import Refrigerant, refrigerants

BuiltIn: TypeAlias = Refrigerant | Liquid

#: How CoolProp's name of a liquid or a solution starts, and how that of a blend ends.
LIQUID, BLEND = "INCOMP::", ".mix"

_EVERYDAY = {
    "Water": "steam, вода, пара, пар",
    "Air": "dry air, повітря, воздух",
    "Ammonia": "NH₃, аміак, аммиак",
    "Nitrogen": "азот, R728",
    "Oxygen": "кисень, кислород",
    "Hydrogen": "водень, водород",
    "Methane": "метан, R50",
    "n-Propane": "пропан",
    "n-Butane": "бутан",
    "CarbonDioxide": "CO₂, вуглекислий газ, углекислый газ",
    "SulfurDioxide": "sulphur dioxide",
    "Ethanol": "ethyl alcohol, етанол, этанол",
    "Methanol": "methyl alcohol, метанол",
    "R1234ze(E)": "R1234ze",
    "R1233zd(E)": "R1233zd",
    "R507A": "R507",
    LIQUID + "T66": "Therminol 66",
    LIQUID + "T72": "Therminol 72",
    LIQUID + "TD12": "Therminol D12",
    LIQUID + "TVP1": "Therminol VP-1",
    LIQUID + "DowJ": "Dowtherm J",
    LIQUID + "DowQ": "Dowtherm Q",
    LIQUID + "S800": "Syltherm 800",
    LIQUID + "XLT": "Syltherm XLT",
    LIQUID + "NaK": "solar salt",
    LIQUID + "MITSW[0.035]": "seawater",
}
#: Solutions in water. The strength of each of these is by mass.
_EVERYDAY_SOLUTIONS = {
    "MEG": "ethylene glycol, monoethylene glycol, EG, етиленгліколь, этиленгликоль",
    "MPG": "propylene glycol, monopropylene glycol, PG, пропіленгліколь, пропиленгликоль",
    "MEA": "ethanol, ethyl alcohol, етанол, этанол",
    "MMA": "methanol, methyl alcohol, метанол",
    "MGL": "glycerol, glycerine, glycerin, гліцерин, глицерин",
    "MAM": "ammonia",
    "MCA": "calcium chloride, CaCl2, хлорид кальцію, хлорид кальция",
    "MNA": "sodium chloride, NaCl, salt, хлорид натрію, хлорид натрия",
    "MMG": "magnesium chloride, MgCl2",
    "MLI": "lithium chloride, LiCl",
    "MKA": "potassium acetate",
    "MKC": "potassium carbonate",
    "MKF": "potassium formate",
    "LiBr": "lithium bromide",
    "MITSW": "seawater",
}
_IN_WATER = ("brine", "solution", "/water", "water")  # may follow the name of a solution
_UNCLEAR = {
    "glycol": '"ethylene glycol 30%" or "propylene glycol 30%"',
    "antifreeze": '"ethylene glycol 30%" or "propylene glycol 30%"',
    "brine": '"calcium chloride 20%" or "sodium chloride 20%"',
    "naturalgas": '"methane"',
}
_PERCENT = r"(?P<percent>\d+(?:[.,]\d+)?) ?%"
_SOLUTIONS = (
    rf"(?P<stem>.+?)[- ,]+{_PERCENT}",
    rf"{_PERCENT} ?(?P<stem>.+)",
    r"(?P<stem>.+)\[(?P<fraction>0?\.\d+)\]",
    r"(?P<stem>.+)",
)


def all_built_in() -> tuple[BuiltIn, ...]:
    """The refrigerants and then the liquids."""
    return *refrigerants(), *liquids()


@functools.cache
def spellings(*, brines: bool) -> dict[str, BuiltIn]:
    """The built-in fluids by the `_key` of each of their names: the brines, or all the others."""
    found: dict[str, BuiltIn] = {}
    for fluid in all_built_in():
        code: str = fluid.row["coolprop"]
        if isinstance(fluid, Refrigerant):
            names = [*_EVERYDAY.get(code, code).split(", "), *(fluid.row["also"] or "").split()]
        elif fluid.is_brine:
            names = _EVERYDAY_SOLUTIONS[code].split(", ")
        else:
            names = [LIQUID + code]
        if brines == (isinstance(fluid, Liquid) and fluid.is_brine):
            found |= {_key(name): fluid for name in (fluid.name, code, *names)}
    if brines:
        found |= {stem + end: fluid for stem, fluid in found.items() for end in _IN_WATER}
    return found


def built_in(name: str) -> tuple[BuiltIn, float] | None:
    """The built-in fluid that is called `name`, and its strength by mass if it is a brine."""
    if whole := spellings(brines=False).get(_key(name)):
        return whole, 0.0
    stem, strength = _solution(name)
    brine = spellings(brines=True).get(_key(stem).removeprefix(_key(LIQUID)))
    return (brine, strength) if brine and strength is not None else None


def _solution(name: str) -> tuple[str, float | None]:
    """A name without its strength, and that strength."""
    forms = (re.fullmatch(form, name[:100], re.DOTALL) for form in _SOLUTIONS)
    parts = next(filter(None, forms)).groupdict()
    if "percent" in parts:
        return parts["stem"], float(parts["percent"].replace(",", ".")) / 100
    return parts["stem"], float(parts["fraction"]) if "fraction" in parts else None


def coolprop_name(name: str) -> str:
    """Only listed names pass: CoolProp's other back ends load libraries and write files."""
    whole, solutions, listed = _names()
    if _key(name) in whole:
        return whole[_key(name)]
    given, strength = _solution(name)
    stem = _key(given).removeprefix(_key(LIQUID))
    if stem in _UNCLEAR:
        raise InputError(f"{name[:40]!r} is more than one fluid: name it, as in {_UNCLEAR[stem]}")
    if stem.startswith("mea") and not re.search(r"(?i)mea[-\[]", name):  # not CoolProp's own form
        raise InputError(
            'CoolProp lacks monoethanolamine. Its MEA is ethanol in water: write "ethanol 30%"'
        )
    bare = re.sub(f"({'|'.join(_IN_WATER)})$", "", stem)
    solution = solutions.get(stem) or solutions.get(bare)
    if solution is None:
        raise UnknownNameError.among("fluid", given[:40], listed)
    if strength is not None:
        return f"{LIQUID}{solution}[{strength:.12g}]"
    example = f"{name}-30%" if name.isupper() else f"{name} 30%"
    raise InputError(f'{name} is taken in water: give its strength, as in "{example}"')


def has_coolprop() -> bool:
    """Whether the extra `fluids` is installed."""
    return importlib.util.find_spec("CoolProp") is not None


def require_coolprop(what: str) -> None:
    """Raise an `InputError` if CoolProp is missing, since `what` is not built in."""
    if not has_coolprop():
        known = (
            f"{x.name} 30%" if isinstance(x, Liquid) and x.is_brine else x.name
            for x in all_built_in()
        )
        listed = f". Built in are {', '.join(known)}" if what.startswith("the fluid") else ""
        raise InputError(
            f'{what} needs CoolProp: install it with pip install "xlthermo[fluids]"{listed}'
        )


def coolprop() -> Any:
    """CoolProp's module of functions. It takes seconds to import."""
    try:
        from CoolProp import CoolProp
    except ImportError as error:
        raise InputError(
            f'CoolProp does not load ({error}): install it anew with pip install "xlthermo[fluids]"'
        ) from None
    return CoolProp


@functools.cache
def _names() -> tuple[dict[str, str], dict[str, str], list[str]]:
    """Whole fluids and solutions, by `_key`, and the names to suggest.

    Of two fluids with one name, the one with an equation of state of its own is taken.
    """

    def listed(what: str) -> list[str]:
        names: list[str] = coolprop().get_global_param_string(what).split(",")
        return [name for name in names if not name.startswith("Example")]

    def everyday(table: dict[str, str]) -> dict[str, str]:
        return {word: name for name, words in table.items() for word in words.split(", ")}

    oils = {name: LIQUID + name for name in listed("incompressible_list_pure")}
    blends = {
        name.removesuffix(BLEND): name
        for name in listed("predefined_mixtures")
        if re.fullmatch(r"R\d.*\.mix", name)
    }
    pure = {name: name for name in listed("FluidsList")}
    aliases = {alias: name for name in pure for alias in coolprop().get_aliases(name)}
    in_full = {name: name for name in (*oils.values(), *blends.values())}
    whole = oils | blends | in_full | everyday(_EVERYDAY) | aliases | pure
    solutions = {name: name for name in listed("incompressible_list_solution")}
    solutions |= everyday(_EVERYDAY_SOLUTIONS)
    return (
        {_key(word): name for word, name in whole.items()},
        {_key(word): name for word, name in solutions.items()},
        [*solutions, *oils, *blends, *everyday(_EVERYDAY), *pure],
    )


def _key(name: str) -> str:
    """One spelling for "R-134a" and "r134A"."""
    return re.sub(r"[\s-]", "", name).casefold()
