"""The blocks that the columns "parent" and "need" of equipment lists describe."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from simdep.formats.bare_times import walk
from simdep.formats.tables.equipment_rows import BLOCK_KEYS, Entry, spelt_as
from simdep.model import Component
from simdep.model.document import Listed
from simdep.model.errors import ModelError, Problem, quoted
from simdep.model.quantities import COUNT, Values

_VOTE = re.compile(r"(\d{1,6}) ?(?:oo|of|out of|/) ?(\d{1,6})", re.IGNORECASE)
_MOST_NAMED = 5


class Structure:
    """Sorts the rows into blocks and components. `model_keys` may define some of the blocks."""

    def __init__(self, entries: Mapping[str, Entry], model_keys: dict[str, Any]) -> None:
        self._entries, self._model_keys = dict(entries), model_keys
        written = model_keys.get("blocks")
        self._written: dict[str, Any] = written if isinstance(written, dict) else {}
        self._members: dict[str, list[Entry]] = defaultdict(list)
        self._spellings: dict[str, str] = {}
        for entry in entries.values():
            if entry.parent:
                self._members[self._parent_of(entry)].append(entry)
        self.blocks: dict[str, Any] = {}
        self.components: dict[str, Entry] = {}
        self.listed: dict[str, Listed] = {}
        self.demand: Entry | None = None  # the row that gives it
        self.problems: list[Problem] = []
        self.warnings: list[Problem] = []
        for entry in self._entries.values():
            self._add(entry)

    def root(self) -> str:
        """Name the one row that has no parent, or raise the error that says why there is none."""
        roots = [entry for entry in self._entries.values() if not entry.parent]
        if len(roots) == 1:
            return roots[0].name
        if not roots:
            message = "every row has a parent, so they form a loop. Leave the system's empty."
            raise ModelError([next(iter(self._entries.values())).problem(message, "parent")])
        names = ", ".join(quoted(entry.name) for entry in roots[:_MOST_NAMED])
        more = f" and {len(roots) - _MOST_NAMED:,} more" * (len(roots) > _MOST_NAMED)
        message = (
            f"{names}{more} have no parent, and only the system has none. "
            "Give the others one, or check their spelling."
        )
        raise ModelError([roots[-1].problem(message)])

    def _parent_of(self, entry: Entry) -> str:
        """Find a row's parent. One that has no row is given an empty one."""
        if entry.parent not in self._spellings:
            name = self._spellings[entry.parent] = spelt_as(entry.parent, self._entries)
            if name not in self._entries:
                cells = entry.listed._replace(columns={(): entry.listed.columns["parent",]})
                self._entries[name] = replace(entry, name=name, parent="", keys={}, listed=cells)
        return self._spellings[entry.parent]

    def _add(self, entry: Entry) -> None:
        name, members = entry.name, self._members.get(entry.name)
        if name in self._written and (members or entry.parent):
            self._leave_to_the_model(entry)
            return
        self.listed[name] = entry.listed
        if members:
            self.problems += self._strays_in_block(entry)
            self._add_block(entry, members)
            return
        strays = [key for key in entry.keys if key not in Component.model_fields]
        for key in strays:
            message = (
                f'"{key}" belongs in the row of a block, and no row has {quoted(name)} as its '
                "parent. Give the block a row of its own, and name it as the parent of its members."
            )
            self.problems.append(entry.problem(message, key))
        keys = {key: value for key, value in entry.keys.items() if key not in strays}
        self.components[name] = replace(entry, keys=keys)

    def _leave_to_the_model(self, entry: Entry) -> None:
        name = quoted(entry.name)
        if entry.keys:
            self.problems.append(entry.problem(f'{name} is also given under "blocks". Keep one.'))
        named = {v for _, v in walk({"": self._written[entry.name]}) if isinstance(v, str)}
        for member in self._members.get(entry.name, ()):
            if member.name not in named:
                message = f'{name} is as "blocks" gives it, without {quoted(member.name)}.'
                self.warnings.append(member.problem(message, "parent"))

    def _strays_in_block(self, entry: Entry) -> Iterator[Problem]:
        for key in ["mode"] if "renews" in entry.keys and "modes" in entry.keys else entry.keys:
            if key == "demand" and (entry.parent or self.demand or "demand" in self._model_keys):
                yield entry.problem("the demand is given once, in the row of the system.", key)
            elif key == "demand":
                self.demand = entry
            elif key not in BLOCK_KEYS:
                member = self._members[entry.name][0]
                message = (
                    f"{quoted(entry.name)} is a block, as the parent of {quoted(member.name)}, so "
                    f'it takes no "{key}". Move that to a row beneath it.'
                )
                yield entry.problem(message, key)

    def _add_block(self, entry: Entry, members: list[Entry]) -> None:
        keys = {key: value for key, value in entry.keys.items() if key in BLOCK_KEYS}
        names, need = [member.name for member in members], self._need(entry, members)
        keys.pop("need", None)
        if "dormancy" in keys:
            if need is None:
                message = 'with "dormancy" this is a standby block. Say how many members it needs.'
                self.problems.append(entry.problem(message, "need"))
            kind = {"standby": names, "need": need}
        else:
            kind = {"series": names} if need is None else {"need": need, "of": names}
        if not isinstance(tank := keys.pop("buffer", None), dict):
            self.blocks[entry.name] = kind | keys
            return
        own = {key: keys.pop(key) for key in ("description", "count", "shares") if key in keys}
        supply = names[0]
        if keys or need or len(members) > 1 or "count" in members[0].keys:
            supply = f"{entry.name}_supply"
            if supply in self._entries or supply in self._written:
                message = f"what fills this buffer is named {quoted(supply)}. Rename the other."
                self.problems.append(entry.problem(message))
            self.blocks[supply], self.listed[supply] = kind | keys, entry.listed
        self.blocks[entry.name] = {"buffer": supply} | tank | own

    def _need(self, entry: Entry, members: list[Entry]) -> object:
        need = entry.keys.get("need")
        if str(need).lower() == "all":
            return None
        if not (vote := _VOTE.fullmatch(str(need))):
            return need
        if (copies := self._copies(members)) not in (None, int(vote[2])):
            names = ", ".join(quoted(member.name) for member in members[:_MOST_NAMED])
            message = (
                f"{quoted(need)} is of {vote[2]} members, but {quoted(entry.name)} has {copies}, "
                f"counting copies ({names}). Correct this, or their counts and parents."
            )
            self.problems.append(entry.problem(message, "need"))
        return int(vote[1])

    def _copies(self, members: list[Entry]) -> int | None:
        parameters = self._model_keys.get("parameters")
        with suppress(ModelError):  # which is reported at the count's own cell
            values = Values(parameters if isinstance(parameters, dict) else {}, "h")
            counts = [member.keys.get("count", 1) for member in members]
            if all(isinstance(count, int | str) for count in counts):
                return sum(int(values.exact(count, COUNT)) for count in counts)
        return None
