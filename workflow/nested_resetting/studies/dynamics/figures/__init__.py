"""Each figure is the module of its name. It draws tables, and computes no physics."""
