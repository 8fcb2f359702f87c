"""Normal forms at points and under substitutions, with the sides of their cuts."""
