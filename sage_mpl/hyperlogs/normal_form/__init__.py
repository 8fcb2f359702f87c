"""The fibration basis, on plain dictionaries."""
