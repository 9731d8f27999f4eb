"""One module for each figure. They draw tables: no physics and no fit is computed here."""
