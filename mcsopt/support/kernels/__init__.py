"""What stands behind `jit`: keeping compiled kernels on disk."""
