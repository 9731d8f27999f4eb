def simulate(rate, clock, seed):
    return {"received": seed, "shape": rate * clock.shape}
