"""A numerical check, which shares no integration step with the exact route."""
