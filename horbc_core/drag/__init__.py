"""The drag of riblets in turbulence."""
