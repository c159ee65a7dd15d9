"""What QGIS alone needs, and the recipes of the data that ships."""
