"""Exact algebra in a flat polynomial ring: shifts, factored fractions, orbits, relations."""
