"""`python -m docs.key_tables`: write the format's tables of keys from the model's declarations.

A table follows a mark in the page. `<!-- keys: Block.load Block.count -->` names single keys.
`<!-- keys: Block -->` stands for all that the class itself declares and no mark names singly, and
`<!-- keys: takeover=Takeover -->` shows those as `takeover.KEY`.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import simdep.model.safety  # noqa: F401 (its parts have tables too)
from simdep.model.base import Part, key_of, keys_of, summary_of
from simdep.model.distributions import Distribution

PAGE = Path(__file__).parent / "reference" / "format.md"
MARK = re.compile(r"<!-- keys: (.*) -->\n(?:\n?\|.*\n)*")


def parts_beneath(base: type[Part]) -> Iterator[type[Part]]:
    for part in base.__subclasses__():
        yield part
        yield from parts_beneath(part)


def own_keys(part: type[Part]) -> list[str]:
    return [name for name in part.model_fields if name in part.__annotations__]


def markdown_table(rows: Sequence[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(row)} |\n" for row in rows]
    return "".join([lines[0], "|---" * len(rows[0]) + "|\n", *lines[1:]])


def _distributions() -> str:
    rows = [("`dist`", "Keys", "Meaning")]
    for part in Distribution.__subclasses__():
        keys = ", ".join(f"`{name}`" for name in own_keys(part) if name != "dist")
        rows.append((keys_of(part)["dist"].default, keys, summary_of(part).rstrip(".")))
    return markdown_table(rows)


def _keys(entries: Sequence[str], named_singly: Sequence[str]) -> str:
    parts = {part.__name__: part for part in parts_beneath(Part)}
    rows = [("Key", "Default", "Meaning")]
    for entry in entries:
        parent, _, entry = entry.rpartition("=")
        kind, _, single = entry.partition(".")
        rest = [name for name in own_keys(parts[kind]) if f"{kind}.{name}" not in named_singly]
        for name in [single] if single else rest:
            key = keys_of(parts[kind])[name]
            path = f"{parent}.{key_of(name)}".lstrip(".")
            rows.append((f"`{path}`", "required" if key.required else key.default, key.meaning))
    return markdown_table(rows)


def with_tables(page: str) -> str:
    entries = " ".join(MARK.findall(page)).split()

    def filled(mark: re.Match[str]) -> str:
        table = _distributions() if mark[1] == "Distribution" else _keys(mark[1].split(), entries)
        return f"<!-- keys: {mark[1]} -->\n\n{table}"

    return MARK.sub(filled, page)


if __name__ == "__main__":
    PAGE.write_text(with_tables(PAGE.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
