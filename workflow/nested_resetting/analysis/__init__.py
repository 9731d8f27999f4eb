"""From exact results and simulation files to the tables that the figures draw."""
