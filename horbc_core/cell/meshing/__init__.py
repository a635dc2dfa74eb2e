"""Triangulating one riblet period."""
