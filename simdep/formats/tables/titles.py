"""The key and the unit that a column's title gives."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from simdep.formats.tables.cells import is_nothing, without_currency
from simdep.formats.tables.units import read_unit, says_no_unit

_BRACKETED = re.compile(r"([^(\[]*)[(\[](.*)[)\]]\W*", re.DOTALL)
_LONGEST_TITLE = 200
_WIDE_BRACKETS = str.maketrans("（）［］【】", "()[][]")
_REMARK = re.compile("note|comment|remark")
UNIT_WORDS = (
    "units?|uom|units?_of_(?:measure|measurement|time)|(?:zeit)?einheit|unité|unidad|单位|単位"
)


@dataclass(frozen=True)
class Vocabulary:
    """The columns that a reader knows, by keys in lower case with "_" between words."""

    keys: Collection[str]  # none of them has to be there
    timed: Collection[str]  # those that hold durations or rates
    names: Collection[str]  # those that say what a row is about
    # For a word that starts keys, as "repair" does "repair_sd", a pattern of headings that mean it.
    groups: Mapping[str, str] = field(default_factory=dict)
    references: Collection[str] = ()  # those that name another row

    @cached_property
    def _by_letters(self) -> dict[str, str]:
        return {key.replace("_", ""): key for key in self.keys}

    def key(self, words: str) -> str:
        key = "_".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", words).casefold()))
        return self._by_letters.get(key.replace("_", ""), key)

    def read_title(self, title: str) -> tuple[str, str | None]:
        """Split "MTTF (h)", "mttf_hours" or "Rate per year" into a key and a unit."""
        title = " ".join(title[:_LONGEST_TITLE].translate(_WIDE_BRACKETS).split())
        if (bracketed := _BRACKETED.fullmatch(title)) and bracketed[1]:
            key = self.key(bracketed[1])
            if grouped := self.grouped(self.key(bracketed[2]), key):  # as in "SD (repair)"
                return grouped, ""
            return key, stated_unit(bracketed[2])
        if self.key(title) not in self.keys:
            for gap in re.finditer(r"[ _,]+|(?=[/%])", title):
                name, unit = title[: gap.start()], read_unit(title[gap.end() :].replace("_", " "))
                if name and unit:
                    return self.key(name), unit
        return self.key(title), "%" if title.endswith("%") else ""

    def group(self, heading: str) -> str | None:
        return next((g for g, words in self.groups.items() if re.fullmatch(words, heading)), None)

    def grouped(self, heading: str, key: str) -> str | None:
        """Give the key that a title has under a heading, if the heading bears on it."""
        if heading in self.timed and re.fullmatch(f"value|{UNIT_WORDS}", key):
            return heading if key == "value" else f"{heading}_unit"
        joined = (f"{start}_{key}" for start in (heading, self.group(heading)))
        return next((key for key in joined if key in self.keys), None)


def stated_unit(text: str) -> str | None:
    """Read text that stands where a unit belongs: "" if it states none, None if it is not known."""
    text = text.strip()
    if text[:1] in "([" and text[-1:] in ")]":
        text = text[1:-1].strip()
    text = without_currency("y" if text == "a" else text)  # elsewhere "a" is too often a name
    return "" if is_nothing(text) or says_no_unit(text) else read_unit(text)


def is_remark(key: str) -> bool:
    return bool(_REMARK.match(key))
