"""Studies: many runs over the same days, and what can be said from them."""
