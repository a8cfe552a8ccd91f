"""Learning from a scorer's decisions, in order to improve the proposals that are still open."""
