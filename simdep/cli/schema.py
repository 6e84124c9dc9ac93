"""`simdep schema`."""

import json

from simdep.cli.structure import Out


def schema(out: Out = None) -> None:
    """Print the JSON Schema of model files, for editors."""
    from simdep.formats.files import write_atomically
    from simdep.formats.yaml.schema import model_schema

    text = json.dumps(model_schema(), indent=2) + "\n"
    if out is None:
        print(text, end="")
    else:
        write_atomically(out, text)
