"""The HTML report, which draws on the public functions and the design tools."""
