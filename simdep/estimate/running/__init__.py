"""Batches of replications over joblib and Dask: scheduling, stopping and progress."""
