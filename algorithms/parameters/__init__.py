"""The parameters that tools share, by topic: their declarations and their settings.

A tool reads its settings once, before any work, and hands each step those that it needs.
"""
