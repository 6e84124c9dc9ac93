"""Results in files: written as a run goes, read by any later release, and resumed."""
