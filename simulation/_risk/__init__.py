"""Running plans many times, to see how they stand up to chance."""
