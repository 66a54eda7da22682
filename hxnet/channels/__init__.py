"""Bundles of channels joined by walls, and the two engines that solve them."""
