"""What IndiKrig adds to the QGIS desktop, beside its Processing tools.

`menu` is the way in. It opens the `manual`, makes a print `layout`, and shows the variogram
`window`, in which a model is fitted by eye. The other modules are parts of that window. Nothing
here does geostatistics, and only the desktop imports this package.
"""
