"""Draws the tables of a random market, leaning towards the edges of every rule."""
