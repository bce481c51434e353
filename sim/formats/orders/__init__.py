"""Order logs: one order a row, in CSV, TSV or a workbook."""

from sim.formats.orders.reader import read_orders
from sim.formats.orders.writer import write_orders

__all__ = ["read_orders", "write_orders"]
