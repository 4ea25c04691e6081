"""Text tables as the user keeps them, and the one description of their columns."""
