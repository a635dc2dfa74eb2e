"""Host code and examples, one folder per target."""
