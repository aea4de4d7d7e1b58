"""CONVERT. The factors are exact by definition, but for CODATA 2006's u and eV."""

from xlthermo.engine.excel_functions._base import excel_function, require
from xlthermo.engine.values import NOT_AVAILABLE

_POUND, _INCH, _FOOT, _GRAVITY = 0.45359237, 0.0254, 0.3048, 9.80665
_FORCE, _GALLON, _UK_GALLON = _POUND * _GRAVITY, 231 * _INCH**3, 4.54609e-3
_HORSEPOWER, _SURVEY = 550 * _FOOT * _FORCE, 1200 / 3937

_METRIC_LENGTHS = {"m": 1, "ang": 1e-10, "ly": 299792458 * 365.25 * 86400}
_LENGTHS = {"in": _INCH, "ft": _FOOT, "yd": 0.9144, "mi": 1609.344, "Nmi": 1852}
_LENGTHS |= {"Pica Picapt": _INCH / 72}

# For each quantity: the units that take a prefix, and those that do not.
_QUANTITIES: dict[str, tuple[dict[str, float], dict[str, float]]] = {
    "length": (
        {"parsec pc": 3.0856775814914e16},
        {"ell": 45 * _INCH, "pica": _INCH / 6, "survey_mi": 5280 * _SURVEY},
    ),
    "mass": (
        {"g": 1e-3, "u": 1.660538782e-27},
        {
            "lbm": _POUND, "ozm": _POUND / 16, "grain": _POUND / 7000, "stone": 14 * _POUND,
            "sg": _FORCE / _FOOT, "cwt shweight": 100 * _POUND, "uk_cwt lcwt hweight": 112 * _POUND,
            "ton": 2000 * _POUND, "uk_ton LTON brton": 2240 * _POUND,
        },
    ),
    "time": ({"sec s": 1}, {"mn min": 60, "hr": 3600, "day d": 86400, "yr": 365.25 * 86400}),
    "force": ({"N": 1, "dyn dy": 1e-5, "pond": _GRAVITY / 1000}, {"lbf": _FORCE}),
    "pressure": (
        {"Pa p": 1, "atm at": 101325, "mmHg": 133.322},
        {"psi": _FORCE / _INCH**2, "Torr": 101325 / 760},
    ),
    "energy": (
        {"J": 1, "e": 1e-7, "c": 4.184, "cal": 4.1868, "Wh wh": 3600, "eV ev": 1.602176487e-19},
        {"BTU btu": 1055.05585262, "HPh hh": 3600 * _HORSEPOWER, "flb": _FOOT * _FORCE},
    ),
    "power": ({"W w": 1}, {"HP h": _HORSEPOWER, "PS": 75 * _GRAVITY}),
    "magnetism": ({"T": 1, "ga": 1e-4}, {}),
    "area": (
        {"ar": 100},
        {"ha": 1e4, "Morgen": 2500, "uk_acre": 43560 * _FOOT**2, "us_acre": 43560 * _SURVEY**2},
    ),
    "volume": (
        {"l L lt": 1e-3, "uk_pt": _UK_GALLON / 8},
        {
            "gal": _GALLON, "qt": _GALLON / 4, "pt us_pt": _GALLON / 8, "cup": _GALLON / 16,
            "oz": _GALLON / 128, "tbs": _GALLON / 256, "tsp": _GALLON / 768, "tspm": 5e-6,
            "uk_gal": _UK_GALLON, "uk_qt": _UK_GALLON / 4,
            "barrel": 42 * _GALLON, "bushel": 2150.42 * _INCH**3,
            "GRT regton": 100 * _FOOT**3, "MTON": 40 * _FOOT**3,
        },
    ),
    "speed": (
        {"m/s m/sec": 1, "m/h m/hr": 1 / 3600, "mph": 1609.344 / 3600},
        {"kn": 1852 / 3600, "admkn": 6080 * _FOOT / 3600},
    ),
    "information": ({"bit": 1, "byte": 8}, {}),
    "temperature": ({"K kel": 1}, {"C cel": 1, "F fah Rank": 1 / 1.8, "Reau": 1.25}),
}  # fmt: skip
#: What each scale reads where water freezes.
_FREEZING = {"C": 0, "cel": 0, "Reau": 0, "F": 32, "fah": 32, "Rank": 491.67}
_PREFIXES = {
    "Y": 1e24, "Z": 1e21, "E": 1e18, "P": 1e15, "T": 1e12, "G": 1e9, "M": 1e6, "k": 1e3, "h": 100,
    "da": 10, "e": 10, "d": 0.1, "c": 0.01, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12,
    "f": 1e-15, "a": 1e-18, "z": 1e-21, "y": 1e-24, "": 1,
}  # fmt: skip
_BINARY = {f"{letter}i": 1024.0 ** (i + 1) for i, letter in enumerate("kMGTPEZY")}


def _units() -> dict[str, tuple[str, float]]:
    """Each unit's quantity and size. A name of its own goes before one with a prefix."""
    prefixed: dict[str, tuple[str, float]] = {}
    own: dict[str, tuple[str, float]] = {}
    for quantity, (metric, others) in _QUANTITIES.items():
        prefixes = _PREFIXES | (_BINARY if quantity == "information" else {})
        power = {"length": 1, "area": 2, "volume": 3}.get(quantity, 0)
        ends = [""] if power == 1 else [f"{power}", f"^{power}"] * bool(power)
        for prefix, factor in prefixes.items():
            sizes = {n: factor * x for names, x in metric.items() for n in names.split()}
            sizes |= {
                name + end: (factor * size) ** power
                for name, size in _METRIC_LENGTHS.items()
                for end in ends
                if not (prefix and end and name == "ly")  # Excel has Mly, but no Mly2
            }
            (prefixed if prefix else own).update(
                (prefix + n, (quantity, x)) for n, x in sizes.items()
            )
        own |= {n: (quantity, x) for names, x in others.items() for n in names.split()}
        for names, size in _LENGTHS.items():
            own |= {n + end: (quantity, size**power) for n in names.split() for end in ends}
    return prefixed | own


_UNITS = _units()


@excel_function("CONVERT", "ntt")
def _convert(value: float, source: str, target: str) -> float:
    require(source in _UNITS and target in _UNITS, NOT_AVAILABLE)
    (quantity, size), (other, other_size) = _UNITS[source], _UNITS[target]
    require(quantity == other, NOT_AVAILABLE)
    if quantity != "temperature":
        return value * size / other_size
    zero, other_zero = (_FREEZING.get(unit, 273.15 / _UNITS[unit][1]) for unit in (source, target))
    return (value - zero) * size / other_size + other_zero
