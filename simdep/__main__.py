"""Lets `python -m simdep` stand in for the command."""

from simdep.cli import main

if __name__ == "__main__":
    main()
