"""What `fit` prints."""

from collections.abc import Iterator

from simdep.report import numbers
from simdep.report.terminal import say, table
from simdep.studies.fitting.result import Fit, Parameter

_VERDICTS = {
    "wear-out": "Wear-out is real: the failure rate rises with age",
    "early failures": "There is no wear-out: the failure rate falls with age",
    "not shown": "Wear-out is not shown: a constant failure rate could give these records",
}


def show_fit(fit: Fit) -> None:
    level, unit = f"{100 * fit.confidence:.10g}%", fit.time_unit
    total = numbers.exact(fit.total_time)
    say(f"{fit.failures:,} failed and {fit.running:,} still running, in {total} {unit} in all.")
    say()
    if fit.best is None:
        say(f"The MTTF is {_figures(fit.mttf)[1]} ({unit}), with {level} confidence.", style="bold")
    else:
        headings = ("Distribution", "ΔAICc", f"Mean life ({unit})", "Parameter", "Estimate")
        table((*headings, f"{level} interval"), _rows(fit, fit[fit.best].aicc), align="lrrlrl")
        say()
        if len(fit) > 1:
            say("The best is first. A ΔAICc under 2 is as good; one over 10 is far worse.")
        if verdict := _VERDICTS.get(fit.wear_out.verdict):
            say(f"{verdict} (p = {numbers.rough(max(fit.wear_out.p_value, 1e-300))}).")
        say("For the model:")
        print(f"  {fit[fit.best].line}")
    for warning in fit.warnings:
        say(f"Warning: {warning}", style="yellow")


def _rows(fit: Fit, least: float) -> Iterator[tuple[str, ...]]:
    for name, fitted in fit.items():
        gap = f"{fitted.aicc - least:.1f}" if fitted.aicc < float("inf") else "unknown"
        lead = (name, gap, numbers.rough(fitted.mean))
        for key, parameter in fitted.parameters.items():
            label = f"{key} ({parameter.unit})" if parameter.unit else key
            yield (*lead, label, *_figures(parameter))
            lead = ("", "", "")


def _figures(parameter: Parameter) -> tuple[str, str]:
    estimate, interval = numbers.with_interval(parameter.estimate, parameter.low, parameter.high)
    # These are copied into models, so a wide interval must not round them to one digit.
    if parameter.high - parameter.low > parameter.estimate / 10:
        estimate = numbers.rough(parameter.estimate)
    return estimate, interval
