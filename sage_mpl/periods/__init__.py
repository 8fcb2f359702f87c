"""The ring of constants, its tables and its numerical values."""
