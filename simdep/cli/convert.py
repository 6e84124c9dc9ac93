"""`simdep convert`."""

from pathlib import Path

import simdep
from simdep.cli import common, output, streams
from simdep.cli.structure import Out


def convert(
    file: common.ModelFile,
    out: Out = None,
    horizon: common.Horizon = None,
    settings: common.Settings = None,
) -> None:
    """Write any model, with its equipment lists, as one YAML file."""
    from simdep.estimate.stored.guard import check_target
    from simdep.formats.yaml.writer import model_text, save
    from simdep.plan.lowering import lower

    model = common.load(file, settings, horizon)
    warnings = lower(model).warnings
    if out is None:
        streams.print_document(model_text(model))
    elif Path(out).exists() and Path(out).samefile(file):
        message = "is the model itself, whose comments would be lost. Choose another name."
        raise simdep.ModelError(message, "--out")
    else:
        check_target(out, model)
        save(model, out)
    output.warn(warnings)
