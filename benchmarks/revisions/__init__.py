"""Judge `revise` by what experts later did, and fit its weights. See `benchmarks.revise`."""
