"""The verbs, each in a file of its name. Files that begin with _ hold what they share."""
