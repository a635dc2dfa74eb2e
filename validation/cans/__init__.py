"""The CaNS export, wired into a small stand-in for CaNS."""
