"""The engine. `day.py` reads like the settlement procedure, and each of its steps has a file of its own."""
