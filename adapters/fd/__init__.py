"""The wall for finite-difference codes."""
