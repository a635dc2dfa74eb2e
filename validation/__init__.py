"""Checks of a homogenised wall, alone and inside its hosts. Internal."""
