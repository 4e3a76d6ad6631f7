"""Layers out."""
