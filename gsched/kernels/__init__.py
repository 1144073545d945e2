"""The numba toolkit: compiling and its cache, bundles, vectors and random numbers. It knows nothing of scheduling."""
