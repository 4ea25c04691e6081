"""Planning again from a moment at which some work is done and something has gone wrong."""
