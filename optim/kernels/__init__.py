"""What the compiled searches share: compiling, legs, segments and random numbers."""
