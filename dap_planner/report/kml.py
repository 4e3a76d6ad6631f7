"""A KMZ of pins. It holds its own icons, so that it needs no internet."""

from __future__ import annotations

import re
import struct
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..runtime.language import tr
from . import palette
from .markup import Html, tag

_ICON_PIXELS, _RIM_PIXELS = 48, 4
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Pin(NamedTuple):
    name: str
    longitude: float
    latitude: float
    is_new: bool
    #: Labels and values, for its balloon.
    facts: Sequence[tuple[str, str]]


def write_kmz(path: Path, title: str, pins: Sequence[Pin]) -> None:
    kinds = (
        ("new", tr("DAPs to build"), palette.YELLOW, [pin for pin in pins if pin.is_new]),
        ("existing", tr("Existing DAPs"), palette.SKY, [pin for pin in pins if not pin.is_new]),
    )
    folders = (
        tag("Folder", tag("name", label), *(_placemark(pin, style) for pin in own))
        for style, label, _, own in kinds
        if own
    )
    document = tag("Document", tag("name", title), *(_style(kind[0]) for kind in kinds), *folders)
    kml = tag("kml", document, xmlns="http://www.opengis.net/kml/2.2")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        text = f'<?xml version="1.0" encoding="UTF-8"?>\n{kml}\n'
        archive.writestr("doc.kml", _NOT_IN_XML.sub("", text))
        for style, _, colour, _ in kinds:
            archive.writestr(f"{style}.png", _disc(colour))


def _style(name: str) -> Html:
    icon = tag("IconStyle", tag("scale", 0.8), tag("Icon", tag("href", f"{name}.png")))
    # The usual balloon would show the name as HTML, and it is a user's text.
    return tag("Style", icon, tag("BalloonStyle", tag("text", "$[description]")), id=name)


def _placemark(pin: Pin, style: str) -> Html:
    rows = (tag("tr", tag("td", label), tag("td", value)) for label, value in pin.facts)
    balloon = tag("b", pin.name) + tag("table", *rows)  # Plain text, so it is escaped once more.
    return tag(
        "Placemark",
        tag("name", pin.name),
        tag("description", balloon),
        tag("styleUrl", f"#{style}"),
        tag("Point", tag("coordinates", f"{pin.longitude:.7f},{pin.latitude:.7f}")),
    )


def _disc(colour: str) -> bytes:
    """A PNG image, with a black rim."""
    steps = np.arange(_ICON_PIXELS) + 0.5 - _ICON_PIXELS / 2
    inside = _ICON_PIXELS / 2 - np.hypot(*np.meshgrid(steps, steps))
    rgb = np.clip(inside - _RIM_PIXELS, 0, 1)[..., None] * list(bytes.fromhex(colour[1:]))
    pixels = np.dstack([rgb, 255 * np.clip(inside, 0, 1)]).astype(np.uint8)
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", _ICON_PIXELS, _ICON_PIXELS, 8, 6, 0, 0, 0),
        b"IDAT": zlib.compress(b"".join(b"\0" + line.tobytes() for line in pixels)),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        for kind, data in chunks.items()
    )
