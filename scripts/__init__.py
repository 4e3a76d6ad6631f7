"""Tools for developers, run through the Makefile."""
