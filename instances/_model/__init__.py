"""The plant and its schedules, as checked and immutable objects."""
