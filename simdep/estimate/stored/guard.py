"""Which files a result may be written to."""

import os
from contextlib import suppress
from pathlib import Path

from simdep.formats.files import FilePath, check_writable, split_sheet
from simdep.model.document import Model, source_of
from simdep.model.errors import ModelError, Problem


def check_target(path: FilePath, model: Model) -> None:
    """Refuse a file that cannot be written, or that the model was read from."""
    check_writable(path)
    source = source_of(model)
    tables = (row.file for row in source.listed.values())
    for file in {source.file, *source.included.values(), *tables}:
        with suppress(OSError):
            if file and Path(path).samefile(split_sheet(file)[0]):
                raise refusal(path, "the model is read from this file. Choose another name.")


def refusal(path: FilePath, message: str) -> ModelError:
    return ModelError([Problem(message, file=os.fspath(path))])
