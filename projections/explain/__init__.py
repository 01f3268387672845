"""Why a figure is what it is: a tree from the engine's own values down to the recorded facts."""
