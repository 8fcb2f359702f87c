"""An input read into terms, once, for every route."""
