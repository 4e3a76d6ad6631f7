"""Pins, as KMZ or as KML.

It holds its own icons, so that it needs no internet.
"""

from __future__ import annotations

import base64
import re
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ..runtime.language import tr
from .markup import Html, tag

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
#: A PNG image for each style of pin, in the shape and the colour of its symbol on the map.
_ICONS = Path(__file__).with_name("pins")


class Pin(NamedTuple):
    """A DAP's or a repeater's named place on a map."""

    name: str
    longitude: float
    latitude: float
    is_new: bool
    #: The labels and values that its balloon shows.
    facts: Sequence[tuple[str, str]]
    is_repeater: bool = False

    @property
    def style(self) -> str:
        """The name of the style that it is drawn in."""
        return ("new" if self.is_new else "existing") + ("_repeater" if self.is_repeater else "")


def write_pins(path: Path, title: str, pins: Sequence[Pin]) -> None:
    """Write the pins as KML or else as KMZ, in folders: new and existing, DAPs and repeaters."""
    styles = {"new", "existing", *(pin.style for pin in pins)}
    icons = {style: (_ICONS / f"{style}.png").read_bytes() for style in sorted(styles)}
    if path.suffix.lower() == ".kml":
        inline = {
            style: f"data:image/png;base64,{base64.b64encode(icon).decode()}"
            for style, icon in icons.items()
        }
        path.write_text(_kml(title, pins, inline), "utf-8")
        return
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", _kml(title, pins, {style: f"{style}.png" for style in icons}))
        for style, icon in icons.items():
            archive.writestr(f"{style}.png", icon)


def _kml(title: str, pins: Sequence[Pin], icon_links: dict[str, str]) -> str:
    parts = [_style(name, link) for name, link in icon_links.items()]
    folders = {
        "new": tr("DAPs to build"),
        "new_repeater": tr("Repeaters to build"),
        "existing": tr("Existing DAPs"),
        "existing_repeater": tr("Existing repeaters"),
    }
    for style, label in folders.items():
        if placemarks := [_placemark(pin) for pin in pins if pin.style == style]:
            parts.append(tag("Folder", tag("name", label), *placemarks))
    document = tag("Document", tag("name", title), *parts)
    kml = tag("kml", document, xmlns="http://www.opengis.net/kml/2.2")
    return _NOT_IN_XML.sub("", f'<?xml version="1.0" encoding="UTF-8"?>\n{kml}\n')


def _style(name: str, icon_link: str) -> Html:
    icon = tag("IconStyle", tag("scale", 0.8), tag("Icon", tag("href", icon_link)))
    # The usual balloon would show the name as HTML, and it is a user's text.
    return tag("Style", icon, tag("BalloonStyle", tag("text", "$[description]")), id=name)


def _placemark(pin: Pin) -> Html:
    rows = (tag("tr", tag("td", label), tag("td", value)) for label, value in pin.facts)
    balloon = tag("b", pin.name) + tag("table", *rows)  # Plain text, so it is escaped once more.
    return tag(
        "Placemark",
        tag("name", pin.name),
        tag("description", balloon),
        tag("styleUrl", f"#{pin.style}"),
        tag("Point", tag("coordinates", f"{pin.longitude:.7f},{pin.latitude:.7f}")),
    )
