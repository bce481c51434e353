"""Simulating, forking and replaying one day. Nothing here makes a folder."""
