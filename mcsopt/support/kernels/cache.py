"""A disk cache for Numba that is never stale after an upgrade, and never a reason to fail.

Each entry is one file, named after all that went into it. There is no index, so any number of
processes and installs can fill one folder at once.
"""

import contextlib
import hashlib
import os
import pickle
import sys
import time
import uuid
from functools import cached_property
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba.core import sigutils
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

from mcsopt.support.kernels.fingerprint import digest, source_fingerprint, type_words

_CHECKSUM_BYTES = hashlib.sha256().digest_size
# Another install that shares the folder may still use an entry of other sources.
_OTHER_SOURCES_KEPT_SECONDS = 7 * 86_400


class KernelCache(FunctionCache):
    def __init__(self, function: FunctionType) -> None:
        super().__init__(function)
        self._function = function
        self._prefix = f"{function.__module__.rpartition('.')[2]}.{function.__name__}."
        chosen = os.environ.get("NUMBA_CACHE_DIR")
        in_chosen = chosen and Path(self.cache_path).is_relative_to(chosen)
        self._folder = (
            Path(self.cache_path).with_name("mcsopt") if in_chosen else Path(self.cache_path)
        )

    @cached_property
    def _sources(self) -> str:
        """Not known when the kernel is defined, since its helpers may follow it."""
        tools = (sys.version, numba.__version__, np.__version__, os.getenv("NUMBA_BOUNDSCHECK"))
        return digest([source_fingerprint(self._function), *map(str, tools)])

    def _path(self, signature: object, codegen: Any) -> Path:
        arguments, _ = sigutils.normalize_signature(signature)
        words = [word for argument in arguments for word in type_words(argument)]
        variant = digest([*words, str(codegen.magic_tuple())])
        return self._folder / f"{self._prefix}{self._sources}.{variant}.nbc"

    def has_entries(self) -> bool:
        return any(self._folder.glob(f"{self._prefix}{self._sources}.*.nbc"))

    def lacks(self, signature: object, context: Any) -> bool:
        """Whether it is worth having another process compile this."""
        with contextlib.suppress(Exception):  # With a Numba that has changed, nothing is cached.
            return not self._path(signature, context.codegen()).exists()
        return False

    def load_overload(self, signature: object, context: Any) -> object:
        try:
            context.refresh()
            content = self._path(signature, context.codegen()).read_bytes()
            checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if hashlib.sha256(payload).digest() != checksum:
                return None
            return self._impl.rebuild(context, pickle.loads(payload))
        except Exception:  # Whatever is wrong with it, compiling again mends it.
            return None

    def save_overload(self, signature: object, compiled: Any) -> None:
        with contextlib.suppress(Exception):  # A full disk, or a Numba that has changed.
            if self._impl.check_cachable(compiled):
                payload = dumps(self._impl.reduce(compiled))
                path = self._path(signature, compiled.codegen)
                _write(path, hashlib.sha256(payload).digest() + payload)
                self._drop_outdated()

    def _drop_outdated(self) -> None:
        oldest = time.time() - _OTHER_SOURCES_KEPT_SECONDS
        for path in self._folder.glob(f"{self._prefix}*"):
            if self._sources not in path.name and path.stat().st_mtime < oldest:
                path.unlink()


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{uuid.uuid4().hex[:8]}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
