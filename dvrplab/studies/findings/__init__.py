"""A study's analysis in sentences and short tables."""
