"""Running a plan in SimPy."""
