"""Order logs: one order a row, in CSV, TSV or a workbook."""

from sim.formats.orders.reader import read_days, read_orders
from sim.formats.orders.writer import write_orders, write_outcomes

__all__ = ["read_days", "read_orders", "write_orders", "write_outcomes"]
