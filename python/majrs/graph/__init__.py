"""The majority graph: as a matrix, its paths, and what it reveals of the profile."""
