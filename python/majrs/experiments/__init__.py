"""Censuses, claims, runs that can be split and resumed, and the results of the paper."""
