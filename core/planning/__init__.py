"""From maps and samples to decisions in the field.

zones, clusters, slivers     Management zones, by limits, by classes or by fuzzy c-means
formula, regridding, rates   Prescription maps: from a formula on maps to the rates of a machine
suspects                     Screening samples for outliers and wrong places
design                       Where to take the next samples
"""
