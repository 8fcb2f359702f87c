"""The ring of constants."""
