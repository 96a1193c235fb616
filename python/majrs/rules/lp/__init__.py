"""Linear and integer programs: HiGHS solves them, and exact arithmetic checks the answers."""
