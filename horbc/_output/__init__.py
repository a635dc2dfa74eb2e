"""Text and figures of results. Nothing here computes one."""
