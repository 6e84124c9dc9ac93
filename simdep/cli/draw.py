"""`simdep draw`."""

from typing import Annotated

import typer

import simdep
from simdep.cli import common, pictures
from simdep.cli.structure import Node

Out = Annotated[
    str,
    typer.Option(
        "--out", "-o", metavar="FILE", help="A .png, .svg or .pdf file.", callback=pictures.checked
    ),
]
Kind = Annotated[
    str | None,
    typer.Option(
        "--kind",
        metavar="KIND",
        help="blocks, tree, chain or net. [default: as it is written]",
    ),
]


def draw(
    file: common.ModelFile,
    out: Out,
    kind: Kind = None,
    node: Node = None,
    settings: common.Settings = None,
) -> None:
    """Draw the block diagram, fault tree, Markov chain or net."""
    model = common.load(file, settings, None)
    pictures.write(out, [lambda ax: simdep.draw(model, kind, node=node, ax=ax)])
