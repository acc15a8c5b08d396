"""Turning the text and tables that users have into clean numbers and labels."""
