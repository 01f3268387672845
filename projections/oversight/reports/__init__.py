"""The periodic reports. `kinds.py` lists them."""
