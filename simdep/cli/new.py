"""`simdep new`."""

from pathlib import Path
from typing import Annotated

import typer

import simdep

File = Annotated[Path, typer.Argument(metavar="[FILE]", help="Where to write it.")]


def new(file: File = Path("model.yaml")) -> None:
    """Write a commented starter model. An existing file is never overwritten."""
    from simdep.formats.files import write_atomically

    starter = Path(__file__).with_name("starter.yaml").read_text(encoding="utf-8")
    try:
        file.touch(exist_ok=False)
    except FileExistsError:
        raise simdep.ModelError(f"{file} already exists. Choose another name.") from None
    except OSError as error:
        raise simdep.ModelError(f"{file} cannot be written: {error.strerror}.") from None
    try:
        write_atomically(file, starter)
    except simdep.ModelError:
        file.unlink()
        raise
    print(f"Wrote {file}. Edit it, or try it as it is with:\n  simdep validate {file}")
