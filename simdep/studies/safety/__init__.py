"""SIL verification: a safety function is lowered to ordinary models, which are solved exactly."""
