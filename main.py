"""The shopwright command."""
