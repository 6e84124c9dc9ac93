"""Stochastic Petri nets in GreatSPN's PNPRO, and in PNML."""

from collections.abc import Iterable, Mapping

from simdep.formats.draft import Draft
from simdep.formats.nets.pnml import read_pnml
from simdep.formats.nets.pnpro import read_pnpro
from simdep.formats.nets.translating import NetTranslation
from simdep.formats.openpsa.elements import Element, read_elements
from simdep.model.errors import ModelError, Problem, quoted, suggest

__all__ = ["draft_net"]

_KINDS = {"project": ("gspn", "name", read_pnpro), "pnml": ("net", "id", read_pnml)}


def draft_net(
    text: str, file: str, warnings: Iterable[Problem], settings: Mapping[str, object]
) -> Draft:
    """Read one of a file's nets. `settings` may name its `page`, and give templates values."""
    root = read_elements(text, any_kind=True)
    if root.tag not in _KINDS:
        raise root.fault("is no Petri net, whose file starts with <project> or <pnml>.")
    tag, key, read = _KINDS[root.tag]
    pages = {each.attributes.get(key, ""): each for each in root.children if each.tag == tag}
    if not pages:
        raise root.fault(f"holds no <{tag}>, and so no Petri net.")
    name = _chosen(pages, settings.get("page"))
    translation = NetTranslation(file, warnings, set(settings))
    if len(pages) > 1 and "page" not in settings:
        translation.warn(
            f"the file holds {len(pages)} nets, and the first, {quoted(name)}, is read. For "
            f'another, add "--set page=NAME", such as {quoted(list(pages)[1])}.'
        )
    read(pages[name], translation)
    return translation.finish()


def _chosen(pages: Mapping[str, Element], wanted: object) -> str:
    if wanted is None:
        return next(iter(pages))
    if str(wanted) not in pages:
        raise ModelError(f"there is no net {quoted(wanted)}. {suggest(str(wanted), pages)}")
    return str(wanted)
