"""Streams and equipment joined into a network, and its solution as one sparse system."""
