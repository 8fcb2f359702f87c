"""Constants to and from symbolic expressions and text."""
