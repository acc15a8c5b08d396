"""Reading samples, masks and rasters."""
