"""Fills the template. Jinja escapes every text, and pictures go in as images, which run nothing."""

from base64 import b64encode
from datetime import date

from jinja2 import Environment, PackageLoader, StrictUndefined

from simdep.estimate.result import origin_of
from simdep.formats.yaml.writer import model_text
from simdep.model.text import without_controls
from simdep.present.page import headline, repeating
from simdep.present.page.chapters import chapters_of
from simdep.present.page.evidence import Evidence
from simdep.present.page.production import opening_of
from simdep.present.page.rules import rules_of
from simdep.present.terminal import summaries

_LONGEST_PRINTED = 200  # lines of the model
_LINE = 100  # letters


def page(evidence: Evidence) -> str:
    result, origin = evidence.result, origin_of(evidence.result)
    chapters, text = chapters_of(evidence), model_text(origin.model)
    titles = {anchor: chapter.title for anchor, chapter in chapters.items()}
    return without_controls(
        templates()
        .get_template("page.html")
        .render(
            model=origin.model,
            **headline.authors_words(origin.model),
            date=date.today().isoformat(),
            size=headline.size(origin.plan),
            horizon=summaries.horizon_line(result),
            contents={
                "results": "Results",
                **titles,
                "rules": "Rules",
                "repeat": "How to repeat it",
            },
            interval_heading=summaries.interval_heading(result),
            headline=headline.rows(result, origin.plan),
            opening=evidence.breakdown and opening_of(evidence.breakdown, result),
            alarm=headline.alarm(evidence),
            warnings=headline.warnings(evidence),
            summary=headline.summary(evidence),
            chapters=chapters,
            rules=rules_of(origin.plan),
            account=repeating.account(evidence),
            steps=repeating.steps(evidence),
            text=text,
            has_inputs="inputs" in chapters,
            is_long=sum(1 + len(line) // _LINE for line in text.splitlines()) > _LONGEST_PRINTED,
        )
    )


def templates() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__ or __name__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = _base64
    return environment


def _base64(content: str | bytes) -> str:
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    return b64encode(data).decode("ascii")
