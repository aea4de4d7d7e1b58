"""Finding a function by a word of its name or description, or by an everyday word for either."""

import difflib
import functools
import re
from collections.abc import Iterable
from typing import NamedTuple

from xlthermo.core.arguments import Choice
from xlthermo.core.relation import Relation
from xlthermo.functions import describe, groups
from xlthermo.functions.registry import all_functions

#: What the functions call a thing: what else people call it. The Ukrainian and Russian words are
#: model-translated stems, which match any ending.
_SYNONYMS = {
    "humid air": "psychrometrics, psychrometry, psychrometric, psychro, moist air, wet air, hvac, "
    "air conditioning, ahu, air handling, mollier, wet bulb, wetbulb, humidity ratio, "
    "moisture content, humidifier, humidification, evaporative cooling, cooling tower, "
    "психрометр, вологе повітр, влажный возд, кондиц",
    "humid": "humidity, moisture, moist, damp, rh, волог, влажн",
    "dew point": "dewpoint, frost point, sweating, точк рос, роси, росы",
    "cooling coil": "dehumidifier, dehumidification, air cooler, chilled water coil, "
    "latent load, sensible load, cooling load",
    "mix": "mixing, mixed, blend, blending, recirculation, зміш, смеш",
    "altitude": "elevation, barometric, atmospheric, sea level, висот, высот",
    "insulat": "lagging, lagged, jacket, cladding, 3e plus, ізоляц, изоляц, утепл",
    "insulated pipe": "heat tracing, trace heating, bare pipe, chilled pipe, pipe heat loss, "
    "heat gain",
    "insulated wall": "tank, vessel, ductwork, casing, heat gain",
    "insulated line": "temperature drop, temperature loss, end temperature",
    "insulation k": "rockwool, fibreglass, fiberglass, calsil, мінват, минват",
    "metal": "stainless steel, steel, copper, brass, aluminium, aluminum, titanium, сталь, латун",
    "fouling": "dirt factor, scale, scaling, забруднен, загрязнен, накип",
    "sweat": "anti condensation, condensation control, dripping",
    "safe": "personnel protection, touch, burn",
    "loss": "heat leak, втрат, потер, тепловтрат, теплопотер",
    "combustion": "burner, burning, firing, furnace, flame, stoichiometric, горін, горен, сгоран",
    "boiler": "steam generator, котел, котл",
    "heating value": "calorific value, calorific, lhv, hhv, ncv, gcv, heat of combustion, "
    "теплота згор, теплота сгор, калорійн, калорийн",
    "excess air": "lambda, air ratio, oxygen trim, air fuel ratio, o2, oxygen, надлиш, избыт",
    "stack loss": "siegert, flue loss, flue gas loss",
    "gas line": "compressed air, fanno, compressible, sonic",
    "steam line": "steam pipe, steam pipe sizing, steam main, steam velocity, паропров",
    "wet flue gas": "emission, co2 emission",
    "flue gas": "exhaust, stack, chimney, smoke, fumes, димов, дымов",
    "fuel": "natural gas, methane, coal, oil, diesel, wood, biomass, biogas, propane, butane, "
    "lpg, hydrogen, pellets, палив, топлив",
    "blowdown": "blow down, bleed, tds, purge, продув",
    "flash": "flashing, condensate return, condensate recovery, скипан, вскипан",
    "efficiency": "eff, ккд, кпд",
    "pipe": "piping, pipework, pipeline, труб",
    "pipe size": "nps, dn, bore, pipe sizing, schedule, nominal diameter, wall thickness, "
    "сортамент",
    "pressure drop": "head loss, friction loss, pressure loss, dp, delta p, darcy, "
    "гідравл, гидравл, втрати тиск, потери давл",
    "tube dp": "head loss, friction loss, darcy",
    "valve": "kv, cv, control valve, клапан",
    "fitting": "elbow, bend, valve, tee, minor loss, local loss, k factor, zeta, арматур, місцев",
    "friction": "moody, colebrook, roughness, терт, трени",
    "pump": "pumping, head, fan, насос, вентилятор",
    "compressor": "compression, compressed air, blower, компрес",
    "heating curve": "supply temperature, weather compensation, outdoor reset, district heating, "
    "температурний граф, температурный граф",
    "film coefficient": "htc, heat transfer coefficient, convective coefficient, alpha, nusselt, "
    "тепловіддач, теплоотдач",
    "free convection": "natural convection, buoyancy, grashof, rayleigh",
    "convection": "convective, конвек",
    "bank": "bundle, crossflow, cross flow, economiser, economizer, superheater, air heater, "
    "пучок, пучк",
    "finned bank": "fin fan, air cooler, air cooled, heater battery, radiator, калорифер, оребр",
    "shell": "baffle, shell and tube, shellside, tema, segmental, кожух, міжтруб, межтруб",
    "coil": "helical, helix, dean, coiled, змійовик, змеевик",
    "spiral": "спірал, спирал",
    "packed tower": "scrubber, absorber, column, raschig, pall, direct contact, скрубер, скруббер",
    "flooding": "loading, захлин, захлеб",
    "two phase": "twophase, wet steam, flashing flow, двофаз, двухфаз",
    "critical flux": "chf, dnb, burnout, dryout, peak flux, криз",
    "vertical condensation": "filmwise, falling film, feedwater heater",
    "beam length": "path length, optical thickness",
    "chevron": "plate exchanger, plate heat exchanger, phe, bphe, gasketed, brazed, herringbone, "
    "corrugated, пластинч",
    "packed bed": "ergun, pebble, porous, granular, fixed bed, rock bed, насадк",
    "boiling": "evaporation, evaporator, reboiler, nucleate, burnout, кипін, кипен",
    "condens": "condenser, condensate, конденс",
    "radiation": "radiant, radiative, emissivity, випромін, излуч",
    "exchanger": "hx, heater, cooler, recuperator, economiser, economizer, теплообм",
    "u value": "transmittance, u factor",
    "overall": "u value, теплопередач",
    "resistance": "r value, опір, опор, сопротивл",
    "wall": "стін, стен",
    "steam": "if97, iapws, steam tables, superheated, superheat, пара, пари, пару",
    "steam t ph": "throttling, throttle, prv, pressure reducing, letdown, дросел, дроссел",
    "steam h pt": "desuperheater, attemperator, deaerator",
    "property of water": "water properties, steam properties",
    "water": "вода, води, воды",
    "air": "повітр, возду",
    "saturation": "boiling point, saturated, vapor pressure, насич, насыщ",
    "dryness": "quality, wetness, сухіст, сухост",
    "vaporisation": "latent heat, evaporation, hfg",
    "enthalpy": "heat content, ентальп, энтальп",
    "entropy": "ентроп, энтроп",
    "heat capacity": "specific heat, теплоємн, теплоемк",
    "cp": "specific heat, heat capacity, теплоємн, теплоемк",
    "conductivity": "k value, теплопров",
    "density": "specific gravity, густин, плотн",
    "viscosity": "в'язк, вязк",
    "pressure": "тиск, давлен",
    "temperature": "температур",
    "thickness": "товщин, толщин",
    "coolprop": "refrigerant, freon, glycol, brine, antifreeze, ammonia, thermal oil, co2, "
    "chiller, heat pump, nitrogen, propane, hydrogen, "
    "холодоаген, хладаген, фреон, гліколь, гликол",
    "buried": "underground, ground, district heating, підземн, подземн, безканальн, бесканальн",
    "transient": "unsteady, cool down, warm up, quenching, heisler, нестаціонар, нестационар",
    "infiltration": "ventilation, vent, air change",
    "leak": "infiltration, draught, draft, інфільтр, инфильтр",
    "fin": "finned, extended surface, ребр",
    "turbine": "expander, турбін, турбин",
    "seek": "goal seek, solver, solve, root, equation, optimise, optimize, "
    "підбір парам, подбор парам",
    "economic": "payback, optimum, cheapest",
    "another unit": "convert, conversion, converter, imperial, metric, psi, psig, barg, "
    "fahrenheit, vacuum, одиниц, единиц",
}
_FILLERS = {"a", "and", "at", "for", "from", "in", "of", "the", "to"}
_AMERICAN = {"vapor": "vapour", "ization": "isation", "draft": "draught"}

#: What a match counts for, by where it stands.
_IN_NAME, _IN_SUMMARY, _IN_LISTS, _IN_PASSING = 4, 3, 2, 1
#: What the very word that was typed counts for beyond a synonym.
_OWN_WORD = 2
#: With so many good matches, those in passing are left out.
_ENOUGH = 8
#: A word up to this length is taken as typed: NPSH is no slip for NPS, nor Mach for "machines".
_SHORT = 4
#: How alike a longer word must be to a known one, from 0 to 1, to pass for a misspelling of it.
_ALIKE = 0.85


class Found(NamedTuple):
    """The `functions` that a query describes, the best first, and how far to trust them.

    `read_as` has each word that no function has, with the one that was taken for it.
    `in_passing` says that the words stand only in side arguments and fine print.
    """

    functions: list[Relation]
    read_as: dict[str, str]
    in_passing: bool


def search(query: str) -> list[Relation]:
    """The functions that `query` describes, those that it names first."""
    return look_up(query).functions


def look_up(query: str) -> Found:
    """Search for the functions that have every word of `query`, or another word for it.

    Those that their group sets apart, and XSteam's names, come after the everyday ones.
    """
    terms, read_as = _terms(_words(query))
    scores, close = {}, set()
    for function, fields in _index().items():
        weights = [[_weight(fields, phrase) for phrase in term] for term in terms]
        if weights and all(map(any, weights)):
            total = sum(max(own and own + _OWN_WORD, *others, 0) for own, *others in weights)
            scores[function] = total
            if min(map(max, weights)) > _IN_PASSING:
                close.add(function)

    def rank(function: Relation) -> tuple[bool, bool, bool, int, bool]:
        set_apart = bool(groups.group_of(function).note)
        is_rare = function.name not in groups.EVERYDAY
        return set_apart, function.optional, function not in close, -scores[function], is_rare

    has_enough = sum(not function.optional for function in close) >= _ENOUGH
    ranked = sorted((f for f in scores if f in close or not has_enough), key=rank)
    return Found(ranked, read_as, in_passing=bool(ranked) and not close)


def _words(text: str) -> str:
    """In lower case, without plural endings, and with a space before and after each."""
    text = re.sub(r"\br-?\d{2,4}[a-z]{0,2}\b", "refrigerant", text.casefold().replace("’", "'"))
    for american, british in _AMERICAN.items():
        text = text.replace(american, british)
    words = re.findall(r"[^\W_]+(?:'[^\W_s]\w*)?", text)
    return "".join(f" {re.sub(r'(?<=[a-z]{2}[^su])s$|(?<=ss)es$', '', w)}" for w in words) + " "


def _terms(query: str) -> tuple[list[list[str]], dict[str, str]]:
    """For each word or known phrase of `query`, itself and what else it may stand for; and the
    words that had to be guessed at."""
    terms = []
    for everyday, meant in _thesaurus().items():
        pattern = re.escape(everyday) if everyday.isascii() else everyday.replace(" ", r"\w* ")[3:]
        if re.search(pattern, query):
            terms.append([everyday, *meant])
            query = re.sub(pattern, " ", query)
    read_as = {}
    for word in query.split():
        if word in _FILLERS or word.isdigit():
            continue
        if guess := _guess(word):
            read_as[word] = guess
            terms.append([*_forms(guess), *_thesaurus().get(f" {guess} ", ())])
        else:
            terms.append(_forms(word))
    return terms, read_as


def _guess(word: str) -> str | None:
    """For a long word that no function has: the one that it starts, or is a misspelling of."""
    text = "".join(text for fields in _index().values() for _, text in fields)
    if len(word) <= _SHORT or any(form in text for form in _forms(word)):
        return None
    everyday = [phrase.strip() for phrase in _thesaurus()]
    near = [phrase for phrase in everyday if phrase.startswith(word) and " " not in phrase]
    alike = sorted(known for known in {*text.split(), *everyday} if known[0] == word[0])
    return next(iter(near or difflib.get_close_matches(word, alike, 1, _ALIKE)), None)


def _forms(word: str) -> list[str]:
    """What to look for: a short word whole or with a verb's ending, and a long one's stem."""
    if len(word) <= _SHORT:
        endings = ("", "ing", "er") if len(word) == _SHORT else ("",)
        return [f" {word}{ending} " for ending in endings]
    return [" " + re.sub(r"(?<=\w{5})(?:ing|ion|ed|e|y)$", "", word)]


@functools.cache
def _thesaurus() -> dict[str, list[str]]:
    """What each everyday phrase may stand for, the longest phrases first."""
    meant: dict[str, list[str]] = {}
    for ours, everyday in _SYNONYMS.items():
        whole = _words(ours)
        for phrase in everyday.split(", "):
            meant.setdefault(_words(phrase), []).append(whole if len(ours) < 4 else whole.rstrip())
    return dict(sorted(meant.items(), key=lambda item: -len(item[0])))


def _weight(fields: Iterable[tuple[int, str]], phrase: str) -> int:
    return max((weight for weight, text in fields if phrase in text), default=0)


@functools.cache
def _index() -> dict[Relation, list[tuple[int, str]]]:
    def fields(function: Relation) -> list[tuple[int, str]]:
        kinds = [parameter.kind for parameter in function.parameters]
        choices = [kind for kind in kinds if isinstance(kind, Choice)]
        options = [word for kind in choices for word in (*kind.options, *(kind.aliases or ()))]
        names = describe.known_names(function)
        texts = {
            _IN_NAME: [function.name],
            _IN_SUMMARY: [describe.summary(function)],
            _IN_LISTS: [function.category, *function.outputs, *options, *names],
            _IN_PASSING: [*describe.details(function), *(kind.help for kind in kinds)],
        }
        return [(weight, _words(" ".join(parts))) for weight, parts in texts.items()]

    functions = all_functions(optional=True, lambda_only=True)
    return {function: fields(function) for function in functions}
