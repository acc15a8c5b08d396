"""Distances that go round faults and shores."""
