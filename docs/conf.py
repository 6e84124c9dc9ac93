"""Sphinx's settings for `make docs`. The README is the front page, and its table the menu."""

import re
from importlib import metadata
from pathlib import Path
from typing import Any

from simdep.model.base import Part

DOCS = Path(__file__).resolve().parent

project = "simdep"
release = metadata.version("simdep")
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
default_role = "code"
myst_heading_anchors = 3
smartquotes = False  # they would turn the dashes of an option into one
html_theme = "furo"
html_title = "simdep"
html_show_copyright = False
html_show_sourcelink = False
autodoc_default_options = {
    "members": True,
    "inherited-members": "BaseModel, BaseException, Mapping, tuple",  # but not from these
    "exclude-members": "model_config, model_post_init",
}
autodoc_member_order = "bysource"
napoleon_use_ivar = True
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"


def _front_page() -> str:
    readme = (DOCS.parent / "README.md").read_text(encoding="utf-8")
    menus = []
    for heading, links in re.findall(r"^\| (.+?) \| (.*\]\(docs/.*)", readme, re.MULTILINE):
        pages = re.findall(r"\]\(docs/([^)#]+)\.md\)", links)
        listed = "\n".join([*pages, "api"] if heading == "Reference" else pages)
        menus.append(f"```{{toctree}}\n:hidden:\n:caption: {heading}\n{listed}\n```\n")
    from_docs = re.sub(r"\]\((?!http|#)", "](../", readme).replace("](../docs/", "](")
    return "\n".join([from_docs, *menus])


def _for_the_site(app: Any, name: str, source: list[str]) -> None:
    """Show a link to the rest of the repository as a path, since the site holds only the manual."""

    def shown(link: re.Match[str]) -> str:
        target = ((DOCS / name).parent / link[2]).resolve()
        if target.is_relative_to(DOCS) or not target.exists():
            return link[0]
        return f"{link[1]} (`{target.relative_to(DOCS.parent).as_posix()}`)"

    text = _front_page() if name == "index" else source[0]
    text = text.replace("```csv\n", "```text\n")
    source[0] = re.sub(r"\[([^]]+)\]\((\.\./[^)#]+)[^)]*\)", shown, text)


def _signature(app: Any, what: str, name: str, item: Any, *rest: Any) -> tuple[str, None] | None:
    """A model's keys are listed with their meanings; their validators' types would say nothing."""
    return ("(**keys)", None) if isinstance(item, type) and issubclass(item, Part) else None


def setup(app: Any) -> None:
    app.connect("source-read", _for_the_site)
    app.connect("autodoc-process-signature", _signature)
