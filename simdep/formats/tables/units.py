"""Units as tables spell them, rewritten as what follows a number in a model file."""

import functools
import re
import unicodedata

from simdep.model.errors import ModelError
from simdep.model.expressions import TIME_UNITS, with_carets

_OTHER_LANGUAGES = {
    "s": "sek sekunde sekunden sekunder seconde secondes seconden segundo segundos secondi сек 秒",
    "min": "minuten minuter minutter minuto minutos minuti minut minuty мин минут минуты 分钟 분",
    "h": "std stunde stunden heure heures hora horas ora ore uur uren timme timmar timer godz "
    "godzin godziny ч час часа часов часы 小时 小時 時間 시간",
    "d": "tage tagen jour jours día días dia dias giorno giorni dag dagen dagar dager dage dni "
    "сут суток сутки день дня дней дни 天 日 일",
    "w": "woche wochen semaine semaines semana semanas settimana settimane weken vecka veckor uke "
    "uker uger tygodnie недели недель 周 週 주",
    "mo": "mth mths mos monat monate monaten mois mes meses mês mese mesi maand maanden månad "
    "månader måneder miesiące мес месяцы месяцев 个月 ヶ月 か月 개월",
    "y": "annum jahr jahre jahren an ans année années año años ano anos anno anni jaar jaren år "
    "rok lat lata год года годы лет 年 년",
}
_TIMES = TIME_UNITS | {w: unit for unit, words in _OTHER_LANGUAGES.items() for w in words.split()}
_SCALE = r"10\^[-+]?[0-9]+|1e[-+]?[0-9]+|10+"
_UNIT = re.compile(
    rf"(?:[x×*·] ?)?(?:(?P<scale>{_SCALE})|1(?= ?/)|(?P<percent>%))? ?"
    rf"(?:(?P<per>/ ?)?(?:(?P<many>{_SCALE}) ?)?(?P<time>{'|'.join(_TIMES)})(?P<inverse>\^?-1)?"
    rf"|(?P<rate>fit|fpmh)s?)?\.?"
)
_WORDS = {
    r"^(?:failures?|f) ?(?=/|per\b)|^(?:times? )?(?:in|en) |\(s\)$": "",
    r"\b(?:operating|running|calendar) ": "",
    r"(?<=[01]),(?=000\b)": "",
    r"^e(?=[-+][0-9])": "1e",
    r"\bper ?cent\b|\bpct\b": "%",
    r"\bp\. ?a\.?$": "/y",
    r"\b(?:per|pro|par|por)\b": "/",
    r"(?<=/) ?(?:a|tag)$": lambda word: "y" if word[0].strip() == "a" else "d",
    r"\b(?:thousands?|tausend)(?: of)?\b": "1e3",
    r"\b(?:millions?|millionen|mio)\b(?:\.| of\b)?": "1e6",
    r"\bbillions?(?: of)?\b": "1e9",
    r"(?<![0-9.])10-(?=[0-9])": "10^-",
    r"(?<![0-9.])10\*\*": "10^",
}
_FACTOR = re.compile(r"(%| \* [^ /]+)?(.*)")
_NO_UNIT = re.compile(r"(?i)fraction|ratio|number|count|pcs\.?|each|ea|no\.|#|1|0-1|text")
_NOT_TIME = re.compile(r"(?i)k?m|mi|miles?|kilomet(er|re)s?|cycles?|starts?|demands?|revs?|shifts?")


def plain(text: str) -> str:
    """Write raised digits as a power, and wide characters as the usual ones."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFKC", with_carets(text)).replace("−", "-")


@functools.lru_cache(maxsize=1024)
def read_unit(text: str) -> str | None:
    """Return what follows a number to give it this unit: " h" for "Hours", "/y" for "per year"."""
    text = plain(text).lower().strip()
    for words, symbol in _WORDS.items():
        text = re.sub(words, symbol, text)  # type: ignore[call-overload]
    unit = _UNIT.fullmatch(text.strip())
    if not unit or not any(unit.groups()) or (unit["per"] and unit["inverse"]):
        return None
    if "-" in (unit["many"] or ""):  # "per 10-6 h" is written for 10^6 h, but says otherwise
        return None
    written = f" * {unit['scale']}" if unit["scale"] else "%" if unit["percent"] else ""
    if unit["rate"]:
        return f"{written} {unit['rate'].upper()}"
    if not unit["time"]:
        return written
    time = _TIMES[unit["time"]]
    if unit["per"] or unit["inverse"]:
        return f"{written}/({unit['many']} {time})" if unit["many"] else f"{written}/{time}"
    return None if unit["many"] else f"{written} {time}"


def says_no_unit(text: str) -> bool:
    return bool(_NO_UNIT.fullmatch(text))


def is_other_measure(text: str) -> bool:
    """Tell whether a word is a unit of use, such as "km", that cannot be turned into a time."""
    return bool(_NOT_TIME.fullmatch(text))


def parts(unit: str) -> tuple[str, str]:
    """Split a unit into its factor, such as "%", and the rest, such as "/y". Either may be ""."""
    factor, time = next(_FACTOR.finditer(unit)).groups("")
    return factor, time


def combined(own: str, column: str) -> str:
    """Give the unit of a number that has `own` beside it, and `column` in its header."""
    if not own or not column:
        return own or column
    (factor, time), (common_factor, common_time) = parts(own), parts(column)
    if time and (common_time or factor == common_factor):
        return own
    is_share_of_time = factor == "%" and common_time.startswith(" ")
    if time or common_factor not in ("", factor) or is_share_of_time:
        raise ModelError(
            f'"{own.strip(" *")}" in this cell does not go with "{column.strip(" *")}" in its '
            "header. Give the whole unit in one of them."
        )
    return factor + common_time
