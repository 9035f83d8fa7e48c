"""Runs the examples of Egger, Erath and Schorr, and reports their errors, rates and cost."""
