"""One function for each thing that a person does. The three doors call these, and decide nothing themselves."""
