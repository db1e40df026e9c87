"""What stands behind `jit`: the cache on disk, and compiling in a first run."""
