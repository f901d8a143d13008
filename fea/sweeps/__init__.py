"""A case at every point of its `[sweep]`, on Dask's workers."""
