"""Profiles, assignments, sets of them, and errors."""
