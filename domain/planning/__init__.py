"""Figures that are fixed before the month: contract quantities, contract prices, CAN and bid caps."""
