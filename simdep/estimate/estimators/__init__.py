"""The ways to estimate a measure: over a mission, in the long run, to a first failure, in pairs."""
