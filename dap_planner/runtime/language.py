"""Texts for users. The core speaks English until a host installs a translator."""

from __future__ import annotations

from typing import Callable

_translate: Callable[[str], str] = str


def install(translate: Callable[[str], str] = str) -> None:
    """Send every later text through ``translate``. With no argument, go back to English."""
    global _translate
    _translate = translate


def tr(template: str, /, **values: object) -> str:
    """Translate a text and fill in its ``{fields}``. Users' text belongs in the values."""
    return _translate(template).format(**values)
