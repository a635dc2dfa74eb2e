"""Flat walls that stand in for riblets."""
