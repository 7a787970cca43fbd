"""The reduction modulo differences, its remainders and its certificates."""
