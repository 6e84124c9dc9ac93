"""What `audit` prints."""

import math

from simdep.report import numbers, studies
from simdep.report.terminal import say, table
from simdep.studies.audit import ALL, Assumption, Audit, Effect, size
from simdep.studies.figures import quantity_of

# The trouble that each measure tells of, by the end of its name.
_TROUBLES = {
    "point_availability": "the chance of being down",
    "point_unavailability": "the chance of being down",
    "availability": "downtime",
    "downtime": "downtime",
    "reliability": "the chance of failure",
    "failures": "failures",
    "failure_rate": "failures",
    "mtbf": "failures",
    "mttf": "how soon it fails",
    "outages": "outages",
    "mdt": "the length of an outage",
    "production": "lost production",
    "cost": "cost",
    "cost_rate": "cost",
    "utilisation": "the crew's load",
    "wait": "waiting",
    "fill_rate": "stock-outs",
}
_FOLD = 3  # from this factor on, a percentage is harder to read


def show_audit(audit: Audit) -> None:
    studies.show_title(audit, "Audit")
    if audit.assumptions:
        _show_conclusion(audit)
    else:
        say("No usual simplification bears on this model: it is the textbook's own.", style="bold")
    say()
    for name in audit.baseline:
        _show_measure(audit, name)
        say()
    if audit.assumptions:
        meanings = [(each.name, each.meaning) for each in _listed(audit)]
        table(("Assumption", "What it means"), meanings, align="ll")
        say()
    _show_check(audit)
    say()
    studies.show_ending(audit)


def _listed(audit: Audit) -> tuple[Assumption, ...]:
    """Leave out "all together" where it is just one."""
    return audit.assumptions[:1] if len(audit.assumptions) == 2 else audit.assumptions


def _show_conclusion(audit: Audit) -> None:
    name = next(iter(audit.baseline))
    *singles, together = audit.assumptions
    whole = together.measures[name]
    if whole.sign:
        say(f"The textbook {whole.verdict} this system: it {_words(name, whole)}.", style="bold")
    elif whole.verdict == "no effect":
        say(f"The textbook gets {name} right.", style="bold")
    else:
        say(f"On {name}, the textbook cannot be told from this model.", style="bold")
    for verdict, lead in (("flatters", "The most flattering"), ("slanders", "The harshest")):
        found = [each for each in singles if each.measures[name].verdict == verdict]
        if found and len(singles) > 1:
            words = _words(name, found[0].measures[name])
            say(f'{lead} assumption is "{found[0].name}", which {words}.')


def _show_measure(audit: Audit, name: str) -> None:
    real = audit.baseline[name]
    words = numbers.in_words(quantity_of(name), real.estimate, audit.time_unit, audit.horizon)
    heading = f"{studies.label(audit, name)} is {studies.figure_text(name, real)}"
    say(f"{heading}: {words}" if words else heading, style="bold")
    ranked = sorted(_listed(audit), key=lambda each: (each.name == ALL, -size(each.measures[name])))
    rows = [
        (each.name, *studies.change_cells(name, effect), _verdict(name, effect))
        for each in ranked
        for effect in [each.measures[name]]
    ]
    if rows:
        headings = ("Assuming", "Gives", "Change", studies.interval_heading(audit), "")
        table(headings, rows, align="lrrll")


def _verdict(name: str, effect: Effect) -> str:
    if effect.sign:
        return f"{effect.verdict}: {_words(name, effect)}"
    if effect.verdict == "no effect" or not math.isfinite(effect.high - effect.low):
        return effect.verdict
    return "too small to tell"


def _words(name: str, effect: Effect) -> str:
    """Say what an assumption makes of the trouble that a measure tells of."""
    trouble = next(words for end, words in _TROUBLES.items() if quantity_of(name).endswith(end))
    verb, factor = "understates" if effect.verdict == "flatters" else "overstates", effect.factor
    if not 0 < factor < math.inf:
        return f"{verb} {trouble} " + ("entirely" if factor == 0 else "beyond measure")
    fold = max(factor, 1 / factor)
    if fold >= _FOLD:
        return f"{verb} {trouble} {numbers.rough(float(f'{fold:.2g}'))}-fold"
    percent = 100 * abs(factor - 1)
    return f"{verb} {trouble} by {numbers.rough(float(f'{percent:.2g}'))}%"


def _show_check(audit: Audit) -> None:
    say("The textbook's model, simulated and solved:", style="bold")
    rows = [
        (
            studies.label(audit, name),
            *numbers.with_interval(row.estimate, row.low, row.high, share=studies.is_share(name)),
            numbers.exact(row.value, share=studies.is_share(name)),
            row.verdict,
        )
        for name, row in audit.check.items()
    ]
    if rows:
        headings = ("Measure", "Simulated", studies.interval_heading(audit), "Exact", "Verdict")
        table(headings, rows, align="lrlrl")
    for reason in dict.fromkeys(audit.unsolved.values()):
        names = ", ".join(name for name, why in audit.unsolved.items() if why == reason)
        say(f"No exact value for {names}: {reason}")
