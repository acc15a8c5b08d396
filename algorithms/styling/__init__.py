"""Legends, and how layers arrive in the project."""
