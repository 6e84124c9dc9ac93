"""Model files in YAML 1.2 or JSON."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from simdep.formats.draft import Draft
from simdep.formats.yaml.tree import read_tree
from simdep.model.document import Model, Source
from simdep.model.errors import ModelError, Problem


def parse_model(text: str, *, file: str = "model.yaml") -> Model:
    """Read and check the text of a model file; errors name it as `file`."""
    return draft_yaml(text, file).build()


def draft_yaml(text: str, file: str, warnings: Iterable[Problem] = ()) -> Draft:
    with Source(file).placing_problems():
        keys, lines, problems = read_tree(text)
        if not isinstance(keys, dict):
            raise ModelError('this holds no model. A model has "components" and a "system".')
    if keys.get("name") is None:
        keys["name"] = Path(file).stem
    draft = Draft(keys, Source(file, {(): 1} | lines, tuple(warnings)), tuple(problems))
    if isinstance(keys.get("components"), str | list):
        from simdep.formats.tables.equipment import with_equipment

        draft = with_equipment(draft, Path(file).parent)
    if "file" in text:
        from simdep.formats.tables.ages import with_listed_ages

        draft = with_listed_ages(draft, Path(file).parent)
    return _with_profiles(draft, Path(file).parent) if "column" in text else draft


def _with_profiles(draft: Draft, folder: Path) -> Draft:
    from simdep.formats.tables.profiles import fill_in_profiles

    with draft.source.placing_problems():
        warnings = (*draft.source.warnings, *fill_in_profiles(draft.keys, folder))
    return replace(draft, source=replace(draft.source, warnings=warnings))
