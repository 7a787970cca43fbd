"""Telescopers: their existence, ReductionCT, its LCLM version, and certificates."""
