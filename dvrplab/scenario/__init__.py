"""From a YAML file and `--set` to a validated day."""
