"""Layers in. Every algorithm reads through here, so each untidy form is handled once."""
