"""What `audit` prints."""

import math
from collections import defaultdict
from collections.abc import Mapping

from simdep.plan.accounts import Account
from simdep.plan.definitions import definition_of
from simdep.present import numbers
from simdep.present.terminal import studies
from simdep.present.terminal.console import Grid, say
from simdep.present.terminal.summaries import grouped
from simdep.present.words import BIAS, value_heading
from simdep.studies.audit import ALL, Assumption, Audit, Effect, size
from simdep.studies.figures import quantity_of
from simdep.studies.spares.formulas import StockCheck
from simdep.studies.validation import Comparison

STOCKS_TITLE = "Long-run backorders, by the formulas for spares"
_MOST_STOCKS = 10
_FOLD = 3  # from this factor on, a percentage is harder to read


def show_audit(audit: Audit) -> None:
    studies.show_title(audit, "Audit")
    for number, line in enumerate(conclusion(audit)):
        say(line, style="" if number else "bold")
    say()
    for name in audit.baseline:
        say(baseline_line(audit, name), style="bold")
        if audit.assumptions:
            effects_grid(audit, name).show()
        say()
    if audit.assumptions:
        meanings_grid(audit).show()
        say()
    if audit.stocks:
        say(f"{STOCKS_TITLE}:", style="bold")
        stocks_grid(audit).show()
        for line in stocks_notes(audit):
            say(line)
        say()
    if audit.model_check:
        say("The model itself, simulated and solved numerically:", style="bold")
        check_grid(audit, audit.model_check).show()
        say()
    say("The textbook's model, simulated and solved:", style="bold")
    if audit.check:
        check_grid(audit, audit.check).show()
    for line in check_notes(audit):
        say(line)
    say()
    studies.show_ending(audit)


def meanings_grid(audit: Audit) -> Grid:
    meanings = [(each.name, each.meaning) for each in _listed(audit)]
    return Grid(("Assumption", "What it means"), meanings, "ll")


def _listed(audit: Audit) -> tuple[Assumption, ...]:
    """Leave out "all together" where it is just one."""
    return audit.assumptions[:1] if len(audit.assumptions) == 2 else audit.assumptions


def conclusion(audit: Audit) -> list[str]:
    """Say what the textbook makes of the first measure, and then which assumptions matter most."""
    if not audit.assumptions:
        return ["No usual simplification bears on this model: it is the textbook's own."]
    name = next(iter(audit.baseline))
    *singles, together = audit.assumptions
    whole = together.measures[name]
    if whole.sign:
        lines = [f"The textbook is {BIAS[whole.verdict]}: it {_words(name, whole)}."]
    elif whole.verdict == "no effect":
        lines = [f"The textbook gets {name} right."]
    else:
        lines = [f"On {name}, the textbook cannot be told from this model."]
    for verdict, bias in BIAS.items():
        found = [each for each in singles if each.measures[name].verdict == verdict]
        if found and len(singles) > 1:
            words = _words(name, found[0].measures[name])
            lines.append(f'The most {bias} assumption is "{found[0].name}", which {words}.')
    return lines


def baseline_line(audit: Audit, name: str) -> str:
    real = audit.baseline[name]
    words = numbers.in_words(quantity_of(name), real.estimate, audit.time_unit, audit.horizon)
    heading = f"{studies.label(audit, name)} is {studies.figure_text(name, real)}"
    return f"{heading}: {words}" if words else heading


def effects_grid(audit: Audit, name: str) -> Grid:
    ranked = sorted(_listed(audit), key=lambda each: (each.name == ALL, -size(each.measures[name])))
    rows = [
        (each.name, *studies.change_cells(name, effect), _verdict(name, effect))
        for each in ranked
        for effect in [each.measures[name]]
    ]
    return Grid(("Assuming", "Gives", "Change", studies.interval_heading(audit), ""), rows, "lrrll")


def _verdict(name: str, effect: Effect) -> str:
    if effect.sign:
        return f"{BIAS[effect.verdict]}: {_words(name, effect)}"
    if effect.verdict == "no effect" or not math.isfinite(effect.high - effect.low):
        return effect.verdict
    return "too small to tell"


def _words(name: str, effect: Effect) -> str:
    """Say what an assumption makes of the trouble that a measure tells of."""
    definition = definition_of(name)
    trouble = (
        "the length of an outage" if definition.per is Account.OUTAGES else definition.account.words
    )
    return _misstates(trouble, effect.verdict, effect.factor)


def _misstates(trouble: str, verdict: str, factor: float) -> str:
    verb = "understates" if verdict == "flatters" else "overstates"
    if not 0 < factor < math.inf:
        return f"{verb} {trouble} " + ("entirely" if factor == 0 else "infinitely")
    fold = max(factor, 1 / factor)
    if fold >= _FOLD:
        return f"{verb} {trouble} {numbers.rough(float(f'{fold:.2g}'))}-fold"
    percent = 100 * abs(factor - 1)
    return f"{verb} {trouble} by {numbers.rough(float(f'{percent:.2g}'))}%"


def stocks_grid(audit: Audit) -> Grid:
    rows = [
        (
            name,
            *numbers.with_interval(real.estimate, real.low, real.high),
            f"{numbers.rough(check.value)} ({check.formula})",
            numbers.rough(check.vari_metric) if check.formula == "METRIC" else "",
            _stock_verdict(check),
        )
        for name, check in _worst_stocks(audit).items()
        for real in [check.backorders]
    ]
    return Grid(
        ("Stock", "Model", studies.interval_heading(audit), "Formula", "VARI-METRIC", ""),
        rows,
        "lrlrrl",
    )


def stocks_notes(audit: Audit) -> list[str]:
    """Say what the formulas leave out that would explain each error."""
    shown, causes = _worst_stocks(audit), defaultdict(list)
    for name, check in shown.items():
        for reason in check.reasons:
            causes[reason].append(name)
    notes = [f"The formulas ignore that {why}: {', '.join(at)}." for why, at in causes.items()]
    if len(shown) < len(audit.stocks):
        notes.append(f"These are the {len(shown)} of {len(audit.stocks)} stocks that err the most.")
    return notes


def _worst_stocks(audit: Audit) -> dict[str, StockCheck]:
    """Rank by the backorders that are misjudged for certain."""

    def error(name: str) -> float:
        check = audit.stocks[name]
        return max(check.low - check.backorders.high, check.backorders.low - check.high)

    names = sorted(audit.stocks, key=error, reverse=True)[:_MOST_STOCKS]
    return {name: audit.stocks[name] for name in names}


def _stock_verdict(check: StockCheck) -> str:
    if check.verdict not in BIAS:
        return check.verdict
    real = check.backorders.estimate
    return _misstates("them", check.verdict, check.value / real if real else math.inf)


def check_grid(audit: Audit, check: Mapping[str, Comparison]) -> Grid:
    rows = [
        (
            studies.label(audit, name),
            *numbers.with_interval(row.estimate, row.low, row.high, share=studies.is_share(name)),
            numbers.solved(row.value, row.error, share=studies.is_share(name)),
            row.verdict,
        )
        for name, row in check.items()
    ]
    headings = (
        "Measure",
        "Simulated",
        studies.interval_heading(audit),
        value_heading(check.values(), "Exact"),
        "Verdict",
    )
    return Grid(headings, rows, "lrlrl")


def check_notes(audit: Audit) -> list[str]:
    return grouped("No exact value for", audit.unsolved.items())
