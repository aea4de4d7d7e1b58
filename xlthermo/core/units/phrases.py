"""Phrases, such as "мм рт. ст." and "sq ft", rewritten as the single words of `words`."""

import functools
import re
import unicodedata

from xlthermo.core.units.numbers import RAISED

_START, _END = r"(?<![^\W\d])", r"(?![^\W\d])"
_DEGREE = rf"(?:[°º˚⁰ᵒ̊]|{_START}(?:deg(?:ree)?s?|град\w*|гр)[._]?) ?"
_LETTER_O = rf"(?:{_START}[oо]|(?<![\w^-])0|^['*]|(?<=[mмgг])[oо](?=[CС]))"
_LENGTHS = {
    "mm": "mm|мм",
    "cm": "cm|см",
    "m": "m|м",
    "in": r"in(?:ch(?:es)?)?|\"",
    "ft": "ft|feet",
}
_COLUMNS = {
    "Hg": r"hg|mercury|рт\.? ?ст",
    "water": r"[hн]2[oо0]|water(?: column| gauge)?|w\.? ?[cgs]|c\.?[ae]|aq|в(?:од)?\.? ?ст",
}
_ANY_LENGTH = r"(?:[cdkm]?m|[сдкм]?м|in(?:ch(?:es)?)?|ft|f(?:oo|ee)t|yd|(?:centi|milli)?met[er]+s?)"
#: The stems of Russian and Ukrainian names, which take endings.
_STEMS = {
    "метр": "м",
    "л[иі]тр": "л",
    "грамм?": "г",
    "тонн?": "т",
    "секунд": "сек",
    "минут|хвилин": "мин",
    "час|годин": "ч",
    "ват?т": "Вт",
    "джоул": "Дж",
    "калор[иі]": "кал",
    "паскал": "Па",
    "бар(?=ов|ів|[аи]$)": "бар",
    "атмосфер": "атм",
    "дюйм": "in",
    "фут": "ft",
    "фунт": "lb",
    "процент|відсот[ок]+": "%",
}
_LONG_PREFIXES = {
    "м[иі]лл?[иі]": "м",
    "санти": "с",
    "к[иі]ло": "к",
    "мега": "М",
    "г[иі]га": "Г",
    "": "",
}
_ENDING = "(?:[аяуыиіеьй]|ов|ів|ей|ах)?"
#: Each becomes one word, so that its prefix is not cubed. The ³ is then a letter of that word.
_PREFIXED_VOLUMES = {
    r"(?:km|км)\^?3": "km³",
    r"mmm\^?3": "million_m³",
    r"(?-i:Mm|Мм|(?<!/)MM|(?<!/)ММ)\^?3": "Mm³",
    r"(?:mm|мм)\^?3(?= ?/ ?(?:[hdyaчрг]|сут|доб))": "mm³",
    r"(?:knm|кнм)\^?3": "thousand_Nm³",
    r"mmnm\^?3": "million_Nm³",
    r"(?:mnm|мнм)\^?3": "MNm³",
    r"ksm\^?3": "thousand_Sm³",
    r"mmsm\^?3": "million_Sm³",
    r"msm\^?3": "MSm³",
}
#: Coal equivalent is "у.т." in Russian and "у.п." in Ukrainian; oil equivalent, "н.э." and "н.е.".
_COAL, _OIL = r"[. ]*у(?:сл|м)?[. ]*(?:т(?:опл)?|п(?:ал)?)\.?", r"[. ]*н[. ]*[эе]\.?"
_EQUIVALENTS = {
    f"т{_COAL}": "tce",
    f"кг{_COAL}": "kgce",
    f"г{_COAL}": "gce",
    f"т{_OIL}": "toe",
    f"кг{_OIL}": "kgoe",
}
_OF_POWER = r"(?:e|el|elec|t|th|r|э|эл|е|ел|т|тепл?)"
#: As in psi/100 ft and $/1,000 lb.
_PER_MANY = {
    r"(/ ?\(?)1[, ]?000 ?(?=[^\W\d])": r"\1thousand ",
    r"(/ ?\(?)100 ?(?=[^\W\d]|')": r"\1hundred ",
}


def in_single_words(text: str) -> str:
    """`text` with plain signs, "^2" for a raised digit, and one word for each phrase."""
    text = re.sub("⁰(?= ?[CСFKКRcсfkк])|[º˚ᵒ]", "°", text)
    text = re.sub("[⁺⁻-]?[⁰¹²³⁴-⁹]+", lambda raised: "^" + raised[0].translate(RAISED), text)
    text = re.sub("(?i)(?<=[hн])₂", "2", re.sub("[″”“]|''|′′", '"', text))
    if text.count("%") > 1 or any(unicodedata.category(character) == "No" for character in text):
        return "?"  # no unit; normalising would make digits of ½ or ②
    text = " ".join(unicodedata.normalize("NFKC", text).split())
    text = re.sub("[−–‐]", "-", text).replace("∕", "/").replace("**", "^")
    text = re.sub("[′’]", "'", text)
    for pattern, words in _phrases(cyrillic=bool(re.search("[А-я]", text))):
        text = pattern.sub(words, text)
    return text.strip()


@functools.cache
def _phrases(*, cyrillic: bool) -> list[tuple[re.Pattern[str], str]]:
    signs = {
        rf"(?:{_DEGREE})?(?:celsius|centigrade|цельс\w+)|{_DEGREE}[cс]{_END}": " degC ",
        rf"(?:{_DEGREE})?(?:fahrenheit|фаренгейт\w*)|{_DEGREE}f{_END}": " degF ",
        rf"(?:{_DEGREE})?rankine|{_DEGREE}ra?{_END}": " degR ",
        rf"(?:{_DEGREE})?(?:kelvins?|кельв[иі]н\w*)|{_DEGREE}[kк]{_END}": " K ",
        rf"{_LETTER_O}[cс]{_END}|^[cс]°$": " degC ",
        rf"{_LETTER_O}f{_END}(?! (?:merc|wat|refr|hg|h2o))|^f°$": " degF ",
        "°|degrees?": " deg ",
        r"\$": "USD",
        r"#(?= ?/)|(?<=/)#": "lb",  # alone it is "number", or a flange's class
    }
    words = {"градус\\w*": "град"}
    if cyrillic:
        for prefix, symbol in _LONG_PREFIXES.items():
            words |= {f"{prefix}(?:{stem}){_ENDING}": symbol + w for stem, w in _STEMS.items()}
        words |= {"c": "с", "[лк]\\. ?с": "PS", "ат[иі]": "at g", "гр": "г"}
    for length, lengths in _LENGTHS.items():
        for liquid, liquids in _COLUMNS.items():
            words[rf"(?:{lengths})[. -]*(?:of )?\(?(?:{liquids})\.?\)?"] = f" {length}_{liquid} "
    # Before "cubic km" becomes "km^3", since that has one meaning.
    words |= _PREFIXED_VOLUMES | _EQUIVALENTS
    words |= {
        rf"(?:sq(?:uare)?|кв)[. ]*({_ANY_LENGTH})": r"\1^2",
        rf"(?:cu(?:bic)?|куб)[. ]*({_ANY_LENGTH})": r"\1^3",
        rf"({_ANY_LENGTH})[. ]+(?:sq(?:uared)?|кв)": r"\1^2",
        rf"({_ANY_LENGTH})[. ]*(?:cubed|куб)": r"\1^3",
        r"(?:nm|нм)\^?3|[mм]\^?3 ?\(?[nн]\)?(?=$|/)": "normal_m",
        r"sm\^?3": "standard_m",
        # Electrical, thermal or refrigerating power: kWe, MWth, kW(r), МВт(э).
        rf"([kmg]wh?|[кмг]Вт)(?:[_-]?{_OF_POWER}|[ _]?\({_OF_POWER}\.?\)| (?:el?|th))": r"\1",
        r"(us|uk|imp)(?:erial)?[. ]+gal(?:lons?)?": r"\1gal",
        r"us gpm": "gpm",
        r"boiler (?:hp|horsepower)": "BoHP",
        r"metric tons?": "tonne",
        r"(?:short|us) tons?": "short_ton",
        r"tons? (?:of )?refrigeration": "TR",
        r"gr(?= ?/ ?(?:lb|ft))": "grain",
        r"(?-i:lbF)": "lb F",
        r"per|на|в|за": "/",
        r"(?<=.)[xх](?=.)": " ",
        r"% ?(?:rh|r\.h\.)|rh ?%": "%",
    }
    phrases = signs | {f"{_START}(?:{phrase}){_END}": word for phrase, word in words.items()}
    phrases |= _PER_MANY  # after "per" has become a slash
    return [(re.compile(phrase, re.IGNORECASE), word) for phrase, word in phrases.items()]
