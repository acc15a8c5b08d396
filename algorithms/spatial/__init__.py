"""Work with coordinate reference systems and polygons, through QGIS and GDAL."""
