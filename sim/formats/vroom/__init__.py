"""VROOM's JSON problems and solutions."""
