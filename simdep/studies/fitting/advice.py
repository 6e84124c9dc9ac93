"""What must be said plainly about a fit."""

from collections import defaultdict
from collections.abc import Iterator

from simdep.studies.fitting.candidates import LOCATED, RECURRENT
from simdep.studies.fitting.records import Records
from simdep.studies.fitting.result import Fit

_FEW_FAILURES = 10
_POOR_FIT = 1.6  # Kolmogorov's distance times the root of the failures
_AS_GOOD = 2.0  # in AICc


def cautions(
    fit: Fit, records: Records, stray: float, shape: float | None, dist: str | None
) -> Iterator[str]:
    if not fit.failures:
        if shape is None:
            yield (
                "no unit failed, so nothing can be fitted. The bound assumes a constant failure "
                "rate. If you know the Weibull shape, give it with --shape."
            )
        else:
            yield "no unit failed, so the scale for the model is its lower bound, not an estimate."
        return
    if fit.failures < _FEW_FAILURES and shape is None:
        yield (
            f"with only {fit.failures} failure{'s' * (fit.failures > 1)}, the distributions cannot "
            "be told apart, and wear-out may go unseen. Go by the intervals, not the estimates."
        )
    if records.distinct_failures == 1 < fit.failures and shape is None:
        yield "all failures are at the same time, so only the exponential is fitted."
    yield from _omissions(fit, dist)
    if fit.chosen in RECURRENT:
        yield from _of_repair(fit)
    elif fit.best:
        yield from _of_life(fit, fit.chosen or fit.best, records, shape)
        if stray > _POOR_FIT and fit.failures >= _FEW_FAILURES:
            if shape is None:
                yield (
                    "even the best fit strays from the records. They may mix several kinds of "
                    "failure."
                )
            else:
                yield "a life of the given shape strays from the records. Fit without it too."


def _omissions(fit: Fit, dist: str | None) -> Iterator[str]:
    by_reason = defaultdict(list)
    for name, reason in fit.left_out.items():
        if name != LOCATED or name == dist:  # most records show no location
            by_reason[reason].append(name)
    for reason, names in by_reason.items():
        yield f"{', '.join(names)} {'are' if names[1:] else 'is'} left out: {reason}."
    for name, fitted in fit._ranking.items():
        if not fitted.life:
            yield f"the {name} fit is too wide for a model to calculate with, so it has no line."
    if dist and fit.chosen and fit.chosen != dist:
        yield f"the lines for the model are those of {fit.chosen}, not of {dist}."


def _of_life(fit: Fit, name: str, records: Records, shape: float | None) -> Iterator[str]:
    verdict = fit.wear_out.verdict
    if fit.best == "exponential" and verdict in ("wear-out", "early failures"):
        yield f"the exponential ranks first, but the test shows {verdict}. Try both."
    if fit.trend and fit.trend.verdict in ("worsening", "improving"):
        yield (
            f"the machines are {fit.trend.verdict}, but the lines for the model make each repair "
            "as good as new. Try --dist crow_amsaa too."
        )
    if name == LOCATED:
        yield (
            'with a "location", no unit can fail before that age. Unless there is a physical '
            "reason for that, use --dist weibull."
        )
    if fit[name].mean > records.longest:
        basis = "choice of distribution" if shape is None else "given shape"
        yield (
            f"the mean life lies beyond the longest record, so it rests on the {basis} more than "
            "on the records."
        )


def _of_repair(fit: Fit) -> Iterator[str]:
    scores = [fit.recurrent[name].aicc for name in RECURRENT[1:] if name in fit.recurrent]
    if fit.chosen != "crow_amsaa" and len(scores) == 2 and abs(scores[0] - scores[1]) < _AS_GOOD:
        yield (
            "the records cannot tell Kijima's two types apart, and these part ways beyond the ages "
            "on record: type 1 ages without end, and type 2 levels off. Try both, with --dist."
        )
