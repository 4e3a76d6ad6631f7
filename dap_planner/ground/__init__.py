"""Coordinates in any CRS → metres on the ground."""
