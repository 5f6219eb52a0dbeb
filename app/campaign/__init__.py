"""Many runs into one folder, on Dask."""
