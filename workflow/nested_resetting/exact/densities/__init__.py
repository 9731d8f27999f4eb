"""The probability densities of chains and networks, and integrals over those densities."""
