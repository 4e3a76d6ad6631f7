#!/bin/sh
# Installs what the demo and the tests need on Debian 12 or 13, and any packages named as arguments.
# It does nothing when all are there.
set -eu

packages="qgis qgis-providers python3-qgis python3-gdal glpk-utils coinor-cbc fonts-dejavu-core
    python3-numpy python3-scipy python3-sklearn python3-pulp python3-shapely python3-pyproj
    python3-distributed python3-pytest python3-pytest-xdist python3-venv python3-pip python3-setuptools python3-wheel git make xvfb xauth $*"

if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian. Make sure that you have the likes of:" $packages >&2
    exit 0
fi

missing=""
for package in $packages; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q "ok installed" ||
        missing="$missing $package"
done
[ -n "$missing" ] || exit 0

echo "Installing:$missing"
[ "$(id -u)" = 0 ] && as_root="" || as_root="sudo"
$as_root apt-get update -qq || echo "Some package lists could not be updated; going on." >&2
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
