"""The paper's claims, and those for networks and dynamics, each checked by machine."""
