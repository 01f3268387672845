"""What an audit and a bundle share: the walk along the chain, signed checkpoints, and the outcome."""
