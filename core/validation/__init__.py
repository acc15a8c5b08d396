"""Predicting samples that were held out, and scoring the result."""
