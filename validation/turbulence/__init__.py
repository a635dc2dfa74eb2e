"""Turbulent channels over riblets."""
