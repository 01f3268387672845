"""Charts as SVG. Floats here place marks on a picture; no figure that is shown passes through one."""
