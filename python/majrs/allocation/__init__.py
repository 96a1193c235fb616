"""Choosing one assignment, and auditing one."""
