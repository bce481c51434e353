"""The past days of a forecast: read or generated, checked against today, and set up like it."""
