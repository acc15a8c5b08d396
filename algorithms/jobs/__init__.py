"""The steps that tools share."""
