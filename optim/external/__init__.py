"""Solvers from elsewhere: PyVRP, and a program in any language."""
