"""The words that units are written with. Each stands for a definition in Pint's own terms."""

import functools
import re
from typing import NamedTuple

#: Prefixes: their Latin and Cyrillic symbols.
_PREFIXES = {
    "nano": ("n", "н"),
    "micro": ("μ u", "мк"),
    "milli": ("m", "м"),
    "centi": ("c", "с"),
    "deci": ("d", "д"),
    "deca": ("da", "да"),
    "hecto": ("h", "г"),
    "kilo": ("k", "к"),
    "mega": ("M", "М"),
    "giga": ("G", "Г"),
    "tera": ("T", "Т"),
}
#: Units that take prefixes: (Latin and Cyrillic symbols, names, the prefixes that are in use).
_METRIC = {
    "meter": ("m м", "meter metre", "nano micro milli centi deci kilo"),
    "liter": ("l L л", "liter litre", "milli centi deci hecto kilo mega"),
    "gram": ("g г", "gram gramme", "micro milli kilo mega"),
    "metric_ton": ("t т", "tonne", "kilo mega"),
    "second": ("s с", "second sec", "micro milli"),
    "newton": ("N Н", "newton", "milli deca kilo mega"),
    "pascal": ("Pa Па", "pascal", "micro milli deca hecto kilo mega giga"),
    "pascal * second": ("Pas", "", "micro milli"),
    "bar": ("bar бар", "bar", "milli kilo"),
    "poise": ("P П Пз", "poise", "micro centi"),
    "stokes": ("St Ст", "stoke", "centi"),
    "joule": ("J Дж", "joule", "milli kilo mega giga tera"),
    "cal_it": ("cal кал", "calorie", "milli kilo mega giga"),
    "watt": ("W Вт", "watt", "micro milli hecto kilo mega giga tera"),
    "watt_hour": ("Wh Втч Втгод", "Whr", "milli hecto kilo mega giga tera"),
    "mole": ("mol моль", "mole", "kilo"),
}
_PRESSURES = {
    "atmosphere": "atm атм atmosphere atmospheres",
    "technical_atmosphere": "at ат ksc",
    "psi": "psi",
    "kilopsi": "ksi kpsi",
    "force_pound / foot ** 2": "psf",
    "torr": "torr Торр",
    "millitorr": "mTorr",
    "millimeter_Hg": "mm_Hg",
    "centimeter_Hg": "cm_Hg",
    "inch_Hg": "in_Hg",
    "millimeter_H2O": "mm_water",
    "centimeter_H2O": "cm_water",
    "meter_H2O": "m_water",
    "inch_H2O": "in_water iwc iwg",
    "foot_H2O": "ft_water",
}
_OTHERS = {
    "1": "1 -",
    "percent": "% percent pct",
    "1e-3": "‰",
    "1e-6": "ppm",
    "1e2": "hundred",
    "1e3": "тыс тис thousand",
    "1e6": "млн million",
    "micrometer": "micron microns",
    "inch": 'in inch inches "',
    "foot": "ft foot feet '",
    "yard": "yd yard yards",
    "mile": "mi mile miles",
    "thou": "mil mils thou",
    "meter ** 3": "cbm cum",
    "centimeter ** 3": "cc",
    "millimeter ** 3": "cubic_mm",
    "kilometer ** 3": "cubic_km",
    "1e3 * meter ** 3": "thousand_m³",
    "1e6 * meter ** 3": "million_m³",
    "1e2 * foot ** 3": "ccf",
    "1e3 * foot ** 3": "kcf",
    "1e6 * foot ** 3": "MMcf",
    "normal_cubic_meter": "normal_m",
    "1e-3 * normal_cubic_meter": "Nl",
    "1e3 * normal_cubic_meter": "thousand_Nm³",
    "1e6 * normal_cubic_meter": "million_Nm³",
    "standard_cubic_meter": "standard_m",
    "1e3 * standard_cubic_meter": "thousand_Sm³",
    "1e6 * standard_cubic_meter": "million_Sm³",
    "standard_cubic_foot": "scf",
    "1e3 * standard_cubic_foot": "kscf",
    "1e6 * standard_cubic_foot": "MMscf",
    "standard_cubic_foot / hour": "scfh",
    "1e3 * standard_cubic_foot / hour": "kscfh",
    "1e6 * standard_cubic_foot / hour": "MMscfh",
    "standard_cubic_foot / day": "scfd",
    "1e3 * standard_cubic_foot / day": "kscfd",
    "1e6 * standard_cubic_foot / day": "MMscfd",
    "1e3 * gallon": "kgal",
    "1e6 * gallon": "MMgal",
    "gallon": "gal gallon gallons USgal",
    "imperial_gallon": "impgal UKgal",
    "oil_barrel": "bbl",
    "kilogram": "kgs",
    "metric_ton": "MT МТ",
    "pound": "lb lbs lbm pound pounds",
    "kilopound": "klb klbs klbm",
    "1e6 * pound": "MMlb",
    "ounce": "oz",
    "grain": "grain grains",
    "short_ton": "short_ton",
    "second": "сек",
    "minute": "min mins minute minutes хв мин",
    "hour": "h hr hrs hour hours ч час Std",
    "day": "d day days доба діб добу доби сут сутки суток день дня дней дні днів дн",
    "week": "week weeks",
    "year": "yr year years a рік роки років лет года",
    "kelvin": "K К kelvin kelvins grd",
    "delta_degC": "degC C град",
    "delta_degF": "degF F",
    "degR": "degR R",
    "force_kilogram": "kgf кгс кГ kp",
    "force_pound": "lbf",
    "dyne": "dyn dyne dynes",
    "Btu_it": "Btu Btus БТЕ БТО",
    "1e3 * Btu_it": "kBtu",
    "1e5 * Btu_it": "therm therms",
    "1e6 * Btu_it": "MMBtu Dth",
    "1e9 * cal_it": "MMkcal",
    # A kilogram of oil equivalent is 10,000 kcal, and one of coal equivalent 7,000.
    "1e7 * cal_it": "kgoe koe",
    "1e10 * cal_it": "toe",
    "1e13 * cal_it": "ktoe",
    "1e16 * cal_it": "Mtoe",
    "7e3 * cal_it": "gce",
    "7e6 * cal_it": "kgce",
    "7e9 * cal_it": "tce",
    "7e12 * cal_it": "ktce",
    "7e15 * cal_it": "Mtce",
    "Btu_it / hour": "Btuh",
    "1e3 * Btu_it / hour": "MBH kBtuh",
    "1e6 * Btu_it / hour": "MMBH MMBtuh",
    "12e3 * Btu_it / hour": "TR RT USRT",
    "horsepower": "hp horsepower",
    "metric_horsepower": "PS CV",
    "boiler_horsepower": "BoHP",
    "gallon / minute": "gpm USgpm",
    "imperial_gallon / minute": "igpm",
    "gallon / hour": "gph",
    "gallon / day": "gpd",
    "1e6 * gallon / day": "MGD",
    "1e6 * imperial_gallon / day": "IMGD",
    "oil_barrel / day": "bpd",
    "megaliter / day": "MLD",
    "liter / second": "lps",
    "liter / minute": "lpm",
    "liter / hour": "lph",
    "meter ** 3 / hour": "cmh",
    "meter ** 3 / minute": "cmm",
    "foot ** 3 / second": "cfs",
    "foot ** 3 / minute": "cfm acfm",
    "foot ** 3 / hour": "cfh",
    "pound / hour": "pph",
    "kilopound / hour": "kpph",
    "metric_ton / hour": "tonne_per_hour",
    "short_ton / hour": "short_ton_per_hour",
    "metric_ton / day": "tonne_per_day",
    "short_ton / day": "short_ton_per_day",
    "pound / foot ** 3": "pcf",
    "foot / second": "fps",
    "foot / minute": "fpm",
    "mile / hour": "mph",
    "kilometer / hour": "kph kmh",
    "knot": "knot knots",
    "hryvnia": "UAH грн",
    "dollar": "USD",
}
#: Words with several meanings, each of which is given in a word that has one.
_DOUBTFUL = {
    "год": "hour year",
    "MBtu": "kBtu MMBtu",
    "MBtuh": "kBtuh MMBtuh",
    "Mlb": "klb MMlb",
    "ton": "tonne short_ton TR",
    "tons": "tonne short_ton TR",
    "tph": "tonne_per_hour short_ton_per_hour",
    "tpd": "tonne_per_day short_ton_per_day",
    "Mt": "tonne megatonne",
    "Mgal": "kgal MMgal",
    "Mcf": "kcf MMcf",
    "Mscf": "kscf MMscf",
    "Mscfh": "kscfh MMscfh",
    "Mscfd": "kscfd MMscfd",
    "km³": "thousand_m³ cubic_km",
    "Mm³": "thousand_m³ million_m³ cubic_mm",
    "mm³": "cubic_mm million_m³",
    "MNm³": "thousand_Nm³ million_Nm³",
    "MSm³": "thousand_Sm³ million_Sm³",
    "bhp": "hp BoHP",
    "gr": "gram grain",
    "deg": "degC degF",
    "mcal": "millicalorie Mcal",
    "мкал": "millicalorie Мкал",
    "ML": "ml Ml",
    "ms": "millisecond meter_second",
    "с": "second degC",
    "С": "second degC",
}
#: A plant puts the prefix before the whole m³, where SI cubes it too. These are refused whatever
#: the number: that only one reading fits an argument's range does not show that it was meant.
NEVER_GUESSED = {"km³", "Mm³", "mm³", "MNm³", "MSm³"}
#: Prefixed words that nobody needs, but that differ from a common one in the case of the m alone.
_RARE = {"meter": "Mm Мм", "second": "Ms Мс", "bar": "Mbar Мбар", "torr": "MTorr", "gram": "Mg Мг"}

_LATIN, _CYRILLIC = "aceikmopxyABCEHKMOPTX", "асеікморхуАВСЕНКМОРТХ"
_LOOKALIKES = (str.maketrans(_LATIN, _CYRILLIC), str.maketrans(_CYRILLIC, _LATIN))

TEMPERATURES = {"kelvin": "kelvin", "delta_degC": "degC", "delta_degF": "degF", "degR": "degR"}
FORCES = {"kilogram": "force_kilogram", "pound": "force_pound", "metric_ton": "force_metric_ton"}


class Meaning(NamedTuple):
    """A `definition` for Pint, and a `word` for it that has no other meaning."""

    definition: str
    word: str


def is_pressure(definition: str) -> bool:
    """Whether one word's `definition` is of a pressure."""
    return definition in _PRESSURES or definition.endswith(("pascal", "bar"))


def in_its_case(word: str) -> bool:
    """Whether `word` is known as it is written."""
    return any(form in _tables()[0] for form in _forms(word))


def meanings(word: str, *, trust_case: bool = True) -> tuple[Meaning, ...]:
    """All that `word` may mean. In a wrong case that is all that it may mean in any case."""
    exact, folded = _tables()
    forms = _forms(word)
    found = [exact.get(form) for form in forms if trust_case]
    found += [folded.get(form.casefold()) for form in forms]
    return next(filter(None, found), ())


def _forms(word: str) -> list[str]:
    """A word with Cyrillic letters may have been typed partly in those of the other alphabet."""
    return [word, *(word.translate(table) for table in _LOOKALIKES if re.search("[А-я]", word))]


@functools.cache
def _tables() -> tuple[dict[str, tuple[Meaning, ...]], dict[str, tuple[Meaning, ...]]]:
    """The meanings of each word as it is written, and of each word in any case."""
    single = {"meter_second": "meter * second"}
    for definition, (symbols, names, prefixes) in _METRIC.items():
        for prefix in ("", *prefixes.split()):
            latin, cyrillic = _PREFIXES.get(prefix, ("", ""))
            words = [
                start + symbol
                for symbol in symbols.split()
                for start in (latin if symbol.isascii() else cyrillic).split(" ")
            ]
            words += [prefix + name + end for name in names.split() for end in ("", "s")]
            if definition == "watt_hour":
                words += [f"{start}Whr" for start in latin.split()]
            single |= dict.fromkeys(words, prefix + definition)
    for definition, spelled in (_PRESSURES | _OTHERS).items():
        single |= dict.fromkeys(spelled.split(), definition)
    exact: dict[str, tuple[Meaning, ...]] = {w: (Meaning(d, w),) for w, d in single.items()}
    for word, options in _DOUBTFUL.items():
        exact[word] = tuple(Meaning(single[option], option) for option in options.split())
    by_definition: dict[str, dict[str, Meaning]] = {}
    for word, options_of_word in exact.items():
        known = by_definition.setdefault(word.casefold(), {})
        for meaning in options_of_word if word != "кГ" else ():
            known.setdefault(meaning.definition, meaning)
    for definition, spelled in _RARE.items():
        for word in spelled.split():
            small = Meaning(f"milli{definition}", f"milli{definition}")
            exact[word] = (small, Meaning(f"mega{definition}", f"mega{definition}"))
    exact["кГ"] += exact["кг"]
    return exact, {word: tuple(known.values()) for word, known in by_definition.items()}
