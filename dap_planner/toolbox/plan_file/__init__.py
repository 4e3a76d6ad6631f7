"""A plan file: one GeoPackage with a plan's layers, and all that is needed to assess it again.

docs/plan-file.md describes the format. Users keep and mail these files, so every version must still
open, and nothing in one is ever run or followed: it needs no other file, and its styles go unread.
"""
