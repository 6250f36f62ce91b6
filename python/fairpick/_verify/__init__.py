"""Rechecking a saved report, in plain Python and with none of the code that produced it."""
