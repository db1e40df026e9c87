"""Many files, or a sweep over the size and number of clusters, into one table."""

import glob
import hashlib
import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from functools import lru_cache
from itertools import islice, product
from typing import Any, Unpack

from mcsopt.methods.keywords import RunOptions
from mcsopt.methods.table import METHODS
from mcsopt.planning.batch_run import Run, row_of, size_text, solve_run
from mcsopt.planning.executors import LocalProcesses, SchedulerLost, scheduler_lost
from mcsopt.planning.ledger import COLUMNS, GROUPED_COLUMNS, SECONDS_BETWEEN_SAVES, Ledger
from mcsopt.planning.report import Report, Row, failure
from mcsopt.problem.inputs.keywords import (
    Amount,
    Amounts,
)
from mcsopt.problem.limits import MAX_BATCH_RUNS
from mcsopt.problem.options import Options
from mcsopt.reading.hints import AnyHints, Column, Hints
from mcsopt.reading.source import fetch
from mcsopt.support.atomic import PathLike, same_file
from mcsopt.support.errors import InputError

# Each waiting run holds its file's bytes, so only so many are handed to a foreign executor.
_RUNS_IN_FLIGHT = 256

_Sizes = list[list[Amount] | None]


class BatchKeywords(RunOptions, AnyHints, total=False):
    method: str
    group_by: Column | None


def batch(
    files: PathLike | Iterable[PathLike],
    *,
    machines: Amount | Iterable[Amounts] | None = None,
    clusters: int | Iterable[int] | None = None,
    width: Amount | Iterable[Amounts] | None = None,
    strips: int | Iterable[int] | None = None,
    output: PathLike | None = None,
    executor: Executor | None = None,
    workers: int | None = None,
    progress: Callable[[int, int, Row], None] | None = None,
    **keywords: Unpack[BatchKeywords],
) -> Report:
    """Solve every file for every size and count listed, with the options of `solve` and readers.

    A run that fails is a row with its error. Rows are saved to `output` as they come, and runs
    that it already holds are not repeated. `progress` gets (runs done, all runs, the new row).
    """
    options = dict(keywords)
    hints = Hints.take_from(options)
    checked = Options.of(options, without=["start", "callback", "export_models", "goal"])
    if checked.method not in METHODS:
        raise InputError(f"unknown method {checked.method!r}; choose from {', '.join(METHODS)}")
    if workers is not None and (executor or not isinstance(workers, int) or workers < 1):
        raise InputError("workers must be 1 or more, and applies only without an executor")
    names = _names(files, output)
    settings = (hints, _settings(checked))
    runs = _runs(names, *_sweep(machines, clusters, width, strips), checked.method, settings)
    columns = GROUPED_COLUMNS if hints.group_roles() else COLUMNS
    ledger = Ledger(output, [run.key for run in runs], columns)
    waiting = [run for run in runs if not ledger.is_done(run.key)]

    # Runs are parallel to each other, so each gets one thread unless told otherwise.
    options["threads"] = threads = checked.threads or 1
    workers = workers or max(1, Options().thread_count // threads)
    pool = executor or LocalProcesses(workers)
    in_flight = _RUNS_IN_FLIGHT if executor else 2 * workers
    done, interrupted = len(runs) - len(waiting), False
    try:
        for ended in _execute(waiting, hints, options, pool, in_flight):
            if ended is None:
                ledger.save()
                continue
            run, rows = ended
            rows = [dict.fromkeys(columns) | row for row in rows]
            done += 1
            ledger.add(run.key, rows)
            ledger.save()
            if progress:
                for row in rows:
                    progress(done, len(runs), row)
    except KeyboardInterrupt:
        interrupted = True
    except SchedulerLost:
        advice = "run it again to resume" if output else "nothing is saved"
        raise SchedulerLost(
            f"lost the Dask scheduler after {done:,} of {len(runs):,} runs; {advice}"
        ) from None
    finally:
        if executor is None and isinstance(pool, LocalProcesses):
            pool.kill()
        ledger.save(now=True)
    return Report(columns, ledger.rows(), interrupted)


def _names(files: object, output: PathLike | None) -> list[str]:
    paths = _listed(files)
    if not all(isinstance(path, str | os.PathLike) and path != "-" for path in paths):
        raise InputError("batch takes the names of files, not standard input or instances")
    names = [name for path in paths for name in _matching(os.fspath(path))]
    # On a rerun, *.csv matches the table too. The ledger refuses to overwrite any other file.
    return [name for name in names if output is None or not same_file(name, output)]


def _matching(name: str) -> list[str]:
    """The files that a name with wildcards stands for. Windows shells leave that to us."""
    return [name] if os.path.lexists(name) else sorted(glob.glob(name)) or [name]


def _settings(options: Options) -> dict[str, object]:
    """The options in one spelling, so that 5 and 5.0 seconds resume each other."""
    defaults = vars(Options())
    return {name: value for name, value in vars(options).items() if value != defaults[name]} | {
        "backend": options.backend if isinstance(options.backend, str) else type(options.backend),
        "epsilon": options.exact_epsilon,
        "gap": float(options.gap),
        "time_limit": None if options.time_limit is None else float(options.time_limit),
    }


def _sweep(
    machines: object, clusters: object, width: object, strips: object
) -> tuple[str | None, _Sizes, list[int | None]]:
    jobs = machines is not None or clusters is not None
    rectangles = width is not None or strips is not None
    if jobs and rectangles:
        raise InputError("give machines and clusters for jobs, or width and strips for rectangles")
    sizes = [
        None if size is None else _listed(size) for size in _listed(machines if jobs else width)
    ]
    problem = "schedule" if jobs else "pack" if rectangles else None
    return problem, sizes, _listed(clusters if jobs else strips)


def _runs(
    names: list[str],
    problem: str | None,
    sizes: _Sizes,
    counts: list[int | None],
    method: str,
    settings: object,
) -> list[Run]:
    if (total := len(names) * len(sizes) * len(counts)) > MAX_BATCH_RUNS:
        raise InputError(f"{total:,} runs are more than the limit of {MAX_BATCH_RUNS:,} a batch")
    runs = {}
    for name in names:
        try:
            inputs = _digest(hashlib.sha256(fetch(name).data).hexdigest(), settings)
        except InputError:
            inputs = "unread"
        for size, count in product(sizes, counts):
            run = _digest(os.path.normpath(name), problem, size_text(size), str(count), method)
            runs[run] = Run(name, problem, size, count, method, f"k{run}-{inputs}")
    return list(runs.values())


def _execute(
    runs: list[Run], hints: Hints, options: dict[str, object], pool: Executor, in_flight: int
) -> Iterator[tuple[Run, list[Row]] | None]:
    """Each run with its rows as it ends, and None now and then while nothing does."""
    source_of = lru_cache(maxsize=1)(fetch)  # Workers need not share a file system with us.
    pending: dict[Future[list[Row] | None], Run] = {}
    waiting = iter(runs)

    def failed(run: Run, error: Exception) -> list[Row]:
        if scheduler_lost(pool):
            raise SchedulerLost
        return [row_of(run, None, failure(run.method, error))]

    try:
        while (fresh := list(islice(waiting, in_flight - len(pending)))) or pending:
            for run in fresh:
                try:
                    pending[pool.submit(solve_run, source_of(run.file), run, hints, options)] = run
                except Exception as error:
                    yield run, failed(run, error)
            for future in wait(pending, SECONDS_BETWEEN_SAVES, FIRST_COMPLETED).done:
                run = pending.pop(future)
                try:
                    rows = future.result()
                except Exception as error:
                    rows = failed(run, error)
                if rows is None:
                    raise KeyboardInterrupt
                yield run, rows
            if scheduler_lost(pool):
                raise SchedulerLost
            yield None
    finally:
        if not scheduler_lost(pool):
            for future in pending:
                future.cancel()


def _listed(values: object) -> list[Any]:
    if hasattr(values, "tolist"):
        values = values.tolist()
    if isinstance(values, Iterable) and not isinstance(values, str | os.PathLike):
        return list(values)
    return [values]


def _digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:12]
