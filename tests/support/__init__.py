"""What tests share: data, independent answers, and QGIS itself."""
