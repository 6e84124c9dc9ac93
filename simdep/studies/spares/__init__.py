"""Spare parts: what the formulas say of a model's stocks, and which parts to hold."""
