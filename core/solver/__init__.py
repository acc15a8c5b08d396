"""Neighbourhoods, kriging systems and tiles."""
