"""A study's charts, as Plotly figures in plain data."""
