"""Choosing a riblet: its shape and its size."""
