"""The dock in which a plan file is edited on the map.

It plans nothing: `editing` and `explanation` do, in threads, so that the desktop never waits.
"""
