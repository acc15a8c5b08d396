"""From results to files and layers, without ever harming those that exist."""
