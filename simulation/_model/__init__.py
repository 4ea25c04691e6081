"""The SimPy model of a plant that works through a plan."""
