"""Fitting the model to days that really happened, and testing it on others."""
