"""The tables that are made only on request, by running a result's missions again."""
