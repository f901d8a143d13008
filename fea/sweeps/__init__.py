"""Parameter sweeps: a convergence study at every point of a case's `[sweep]`, on Dask's workers."""
