"""A SIL verification on the screen."""

from simdep.present import safety_tables as tables
from simdep.present.terminal.console import say
from simdep.studies.safety.result import SilVerification


def show_verification(found: SilVerification) -> None:
    say(found.name, style="bold")
    say(tables.scope(found))
    say(tables.verdict(found), style="bold red" if found.meets_target is False else "bold")
    for warning in found.warnings:
        say(f"Warning: {warning}", style="yellow")
    for title, grid, notes in tables.sections(found):
        say()
        say(title, style="bold")
        grid.show()
        for note in notes:
            say(note)
    say()
    say(tables.NO_CERTIFICATE)
