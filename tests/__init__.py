"""The tests of sage_ct."""
