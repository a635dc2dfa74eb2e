"""CaNS: the coupling module, and the edits that put it into a checkout."""
