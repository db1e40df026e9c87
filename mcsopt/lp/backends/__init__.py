"""Solvers behind one small interface."""

from mcsopt.lp.backends.named import BackendInfo, get_backend, list_backends
from mcsopt.lp.backends.protocol import Answer, Backend, Matrix

__all__ = ["Answer", "Backend", "BackendInfo", "Matrix", "get_backend", "list_backends"]
