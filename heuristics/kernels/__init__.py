"""What is compiled: the state of a plan, the moves on it, and a tracker for each criterion."""
