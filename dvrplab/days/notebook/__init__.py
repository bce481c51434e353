"""A day as a notebook displays it."""
