"""The commands that repeat a report, and each of its figures."""

import re
import shlex
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from importlib.metadata import version

from simdep.estimate.origin import Request
from simdep.estimate.result import Result, origin_of
from simdep.plan.measures import usual_measures
from simdep.present.page.evidence import Evidence

_CUT_SHORT = ("time", "interrupted")


@dataclass(frozen=True)
class Step:
    purpose: str
    commands: Sequence[str] = ()


def account(evidence: Evidence) -> str:
    result, origin = evidence.result, origin_of(evidence.result)
    text = f"Simulated by simdep {origin.version} with seed {result.seed}."
    if origin.stored_by:
        text += f" The results were stored; the rest was added by simdep {version('simdep')}."
    if evidence.mission and evidence.mission is not result:
        text += " The curves and tables come from a further run, over the horizon."
    elif evidence.breakdown and evidence.breakdown is not result:
        text += " The tables by year, and of any lost production, come from a further run."
    return text


def steps(evidence: Evidence) -> list[Step]:
    result, origin = evidence.result, origin_of(evidence.result)
    request = origin.request
    if request.processes:
        return [Step("Then run this, with the same processes:", [_call(request)])]
    asked = () if list(request.measures) == usual_measures(origin.plan) else request.measures
    words = [*_measures(asked), *_goal(request), *_common(request)]
    words += [] if request.rare == "auto" else ["--rare", request.rare]
    words += [] if evidence.audit else ["--no-audit"]
    found = [Step("This makes the report again:", [_line("report", *words, "-o", "report.html")])]
    if result.stop in _CUT_SHORT:
        found += _by_count(result, request)
    else:
        found.append(
            Step("The results will be the same to the last digit, on any number of cores.")
        )
    further = [
        run
        for run in (evidence.mission, evidence.breakdown, evidence.audit)
        if run and run is not result
    ]
    if any(run.stop in _CUT_SHORT for run in further):
        found.append(Step("The clock stopped the audit or a further run, so that will vary."))
    return found


def _by_count(result: Result, request: Request) -> list[Step]:
    """Repeat a run that the clock stopped, by asking for the counts that it reached."""
    counts = defaultdict(list)
    for name, row in result.items():
        if row.replications and row.sampling == "plain":
            counts[row.replications].append(name)
    commands = [
        _line("run", *_measures(names), "--replications", str(count), *_common(request))
        for count, names in counts.items()
    ]
    purpose = "The clock stopped this run, so the results will agree only within their intervals."
    if commands:
        purpose += " This gives the very same figures for the measures that it names:"
    return [Step(purpose, commands)]


def _measures(names: Iterable[str]) -> list[str]:
    return [word for name in names for word in ("--measure", name)]


def _goal(request: Request) -> list[str]:
    given = {
        "--replications": request.replications and str(request.replications),
        "--precision": request.precision and repr(request.precision),
        "--max-time": request.max_time and f"{request.max_time:.10g}s",
    }
    return [word for flag, value in given.items() if value for word in (flag, value)]


def _common(request: Request) -> list[str]:
    words = [] if request.confidence == 0.95 else ["--confidence", repr(request.confidence)]
    words += [] if request.engine == "auto" else ["--engine", request.engine]
    return [*words, "--seed", str(request.seed)]


def _line(command: str, *words: str) -> str:
    return " ".join(["simdep", command, "model.yaml", *map(_quoted, words)])


def _quoted(word: str) -> str:
    """Quote a word, in the way that Windows knows too wherever that is safe."""
    if re.fullmatch(r"[\w.:-]+", word):
        return word
    return f'"{word}"' if re.fullmatch(r"[\w.: ()-]+", word) else shlex.quote(word)


def _call(request: Request) -> str:
    given = {"measures": list(request.measures)} | {
        key: getattr(request, key)
        for key in ("replications", "precision", "max_time", "confidence", "seed")
    }
    arguments = ", ".join(f"{key}={value!r}" for key, value in given.items() if value is not None)
    return f'simdep.simulate(simdep.load("model.yaml"), {arguments}, processes=[...])'
