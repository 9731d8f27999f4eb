by_seed("gap", "gap.simulations.scaled", edges=data_file("rates.csv"))
