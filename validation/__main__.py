"""`python -m validation`: run the harness, and exit with 1 if any check fails."""

import argparse
import io
import sys
from collections.abc import Sequence

from validation import harness, page


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m validation",
        description="Check simdep against exact mathematics, and write the validation page.",
    )
    parser.add_argument("--quick", action="store_true", help="run a short subset; write no page")
    quick = parser.parse_args(arguments).quick
    tables = []
    for table in harness.run(harness.sections(quick=quick), jobs=1 if quick else -1):
        print(f"{table.title}\n\n{table.markdown()}\n", flush=True)
        tables.append(table)
    if not quick:
        page.write(tables)
    faults = [line for table in tables for line in table.faults]
    for line in faults:
        print(line.failure)
    print(f"{sum(len(table.lines) for table in tables)} checks, of which {len(faults)} fail.")
    return 1 if faults else 0


if __name__ == "__main__":
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # not every code page has Greek letters
    sys.exit(main())
