"""Which runs a study is made of, and what identifies each."""
