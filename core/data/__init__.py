"""Samples, the sites to predict at, and what describes them before any model is fitted."""
