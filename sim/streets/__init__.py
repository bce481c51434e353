"""Legs along the streets of an OpenStreetMap extract."""
