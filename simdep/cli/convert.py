"""`simdep convert`."""

import io
import sys
from pathlib import Path

import simdep
from simdep.cli import common
from simdep.cli.structure import Out


def convert(
    file: common.ModelFile,
    out: Out = None,
    horizon: common.Horizon = None,
    settings: common.Settings = None,
) -> None:
    """Write any model, with its equipment lists, as one YAML file."""
    from simdep.formats.yaml_writer import model_text, save
    from simdep.plan.lowering import lower

    model = common.load(file, settings, horizon)
    warnings = lower(model).warnings
    if out is None:
        _print_unicode(model_text(model))
    elif Path(out).exists() and Path(out).samefile(file):
        message = "is the model itself, whose comments would be lost. Choose another name."
        raise simdep.ModelError(message, "--out")
    else:
        save(model, out)
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)


def _print_unicode(text: str) -> None:
    """Print in UTF-8, since a code page would spoil names on their way into a file."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    print(text, end="")
