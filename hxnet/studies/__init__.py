"""Questions asked of a network: sizing, optimisation, sweeps and verification."""
