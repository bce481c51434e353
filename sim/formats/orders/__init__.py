"""Order logs: one order a row, in CSV, TSV or a workbook."""
