"""Choosing a setting by a goal, and racing the settings for it."""
