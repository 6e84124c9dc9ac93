"""`simdep compare`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import simdep
from simdep.cli.studies import Shared, read_settings, study

if TYPE_CHECKING:
    from simdep.model import Model

Designs = Annotated[
    list[str],
    typer.Argument(
        metavar="DESIGN...",
        help="Model files. Each may be followed by settings of it, such as crew=2 crew=3,kits=1.",
    ),
]


@study
def compare(shared: Shared, designs: Designs) -> None:
    """Give the paired differences between designs."""
    from simdep.present.terminal.sweeps import show_differences

    files = _grouped(designs)
    models, names = [], []
    for file, variants in files:
        if not variants or (len(files) == len(variants) == 1):
            variants.insert(0, "")
        for variant in variants:
            models.append(_load(shared, file, variant))
            names.append(variant if variant and len(files) == 1 else f"{file} {variant}".strip())
    if len(models) < 2:
        raise simdep.ModelError('give a second file, or a setting of this one, such as "crew=2".')
    if len(set(names)) < len(names):
        names = [f"{name} ({number})" for number, name in enumerate(names, 1)]
    shared.deliver(simdep.compare(*models, names=names, **shared.options), show_differences)


def _grouped(designs: list[str]) -> list[tuple[str, list[str]]]:
    files: list[tuple[str, list[str]]] = []
    for design in designs:
        if files and "=" in design and not Path(design).exists():
            files[-1][1].append(design)
        else:
            files.append((design, []))
    return files


def _load(shared: Shared, file: str, variant: str) -> "Model":
    """Give a file with the settings of all designs, and then its own."""
    own = read_settings(variant, variant.split(",") if variant else None)
    return shared.load(file).with_settings(parameters=own)
