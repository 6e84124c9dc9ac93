"""The report of a SIL verification."""

from datetime import date
from functools import partial

import simdep
from simdep.formats.files import FilePath, write_atomically
from simdep.formats.yaml.writer import keys_text, model_text
from simdep.model.base import plain
from simdep.model.text import without_controls
from simdep.present import safety_tables as tables
from simdep.present.page.headline import authors_words
from simdep.present.page.items import Chapter, Table, picture
from simdep.present.page.rendering import templates
from simdep.studies.safety.result import SilVerification

_ASSUMPTIONS = (
    "The subsystems are independent, and all must act. The channels of each are alike and start "
    "new. Rates are constant, and repair times exponential.",
    "A channel has one failure at a time. A common cause strikes all that are working. A vote "
    "that any one failure defeats takes no credit for common causes in PFDavg or PFH.",
    "A failure outside the coverage of the tests stays until an overhaul, or to the end of the "
    "mission. The plant runs on while a failure that a test has found is repaired.",
    "A bypassed channel cannot act, so a bypassed 2oo3 vote is 2oo2. A bypass counts in PFDavg, "
    "and is no failure in PFH.",
    "Safe failures show at once, and are repaired in the MTTR. They take no credit in PFDavg or "
    "PFH. Trips by detected failures count as spurious; trips that testing causes are left out.",
    "Demands do not serve as tests, and human errors are left out.",
)


def write_safety_report(found: SilVerification, path: FilePath) -> None:
    written = found._design.written
    texts = {"function": keys_text(plain(written))}
    texts |= {name: model_text(model) for name, model in found.models.items()}
    page = templates().get_template("safety.html")
    content = page.render(
        **authors_words(written),
        description=written.description,
        date=date.today().isoformat(),
        version=simdep.__version__,
        scope=tables.scope(found),
        verdict=tables.verdict(found),
        is_missed=found.meets_target is False,
        headline=tables.headline(found),
        no_certificate=tables.NO_CERTIFICATE,
        warnings=found.warnings,
        subsystems=Table(*tables.by_subsystem(found)),
        chapters=_chapters(found),
        assumptions=_ASSUMPTIONS,
        texts=texts,
    )
    write_atomically(path, without_controls(content))


def _chapters(found: SilVerification) -> dict[str, Chapter]:
    names = [None, *found.subsystems] if len(found.subsystems) > 1 else [None]
    curves = [
        picture(f"The PFD of {name or 'the function'} over time", partial(found.plot, name))
        for name in names
    ]
    keys = ("pfd_avg", "pfh") if found.low_demand else ("pfh", "pfd_avg")
    first, second = (tables.comparison(found, key) for key in keys)
    compared = [
        Table(*first),
        Table(*second[:2], [n for n in second.notes if n not in first.notes]),
    ]
    chapters = {
        "curves": Chapter("Over time", items=curves),
        "architecture": Chapter("Architecture", items=[Table(*tables.architecture(found))]),
        "intervals": Chapter("Test intervals", items=[Table(*t) for t in tables.intervals(found)]),
        "equations": Chapter("The simplified equations", items=compared),
        "data": Chapter("Data", items=[Table(*tables.inputs(found))]),
    }
    return {anchor: chapter for anchor, chapter in chapters.items() if chapter.items}
