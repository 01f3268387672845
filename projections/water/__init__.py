"""Water values and the plans ahead: a year of weeks in load blocks, solved by stochastic dual dynamic programming."""
