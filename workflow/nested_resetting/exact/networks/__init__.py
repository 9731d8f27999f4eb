"""The equations of a network, for one node and for pairs of nodes."""
