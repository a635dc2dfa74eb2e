"""Checks of a homogenised wall, alone and inside its hosts. Internal."""

# Being asymmetric, it exercises every term.
DEFAULT_SHAPE = "sawtooth"
