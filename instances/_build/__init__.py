"""From tables to a checked plant, with every fault named."""
