"""Finding good schedules."""
