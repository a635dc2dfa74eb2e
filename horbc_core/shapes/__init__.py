"""Riblet outlines, and the families and files that they come from."""
