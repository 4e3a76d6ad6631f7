"""The release number. A test keeps ``metadata.txt`` in step with it."""

VERSION = "1.4.0"
