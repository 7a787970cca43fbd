"""Definite sums: ranges, boundary terms, recurrences and closed forms."""
