"""Files whose layout others have fixed: the meter file, the dispatch log, the bid form and the price feed."""
