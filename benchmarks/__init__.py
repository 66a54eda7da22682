"""Speed, memory and robustness, measured beside the peers in one run."""
