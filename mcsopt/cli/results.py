"""Commands that plan nothing: those on a saved result, `backends` and `compile`."""

import os
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import click

from mcsopt.cli import flags
from mcsopt.support.errors import VerificationError


@click.command(short_help="Check a saved result, or exported models.")
@click.argument("result", metavar="RESULT.json|DIR")
@click.option("--strict", is_flag=True, help="Also fail if a claim rests on a solver's word.")
def verify(result: str, strict: bool) -> None:
    """Check the plan, the lower bound and every figure in RESULT.json, without a solver. For a
    DIR that --export-models wrote, check each model's certificate.

    The exit status is 0 if all holds, 1 for a fault, and 2 for a file that is not a result or a
    folder without models.
    """
    if result != "-" and os.path.isdir(result):
        click.echo(_verified_models(result, strict))
        return
    from mcsopt.reading.saved.result import load_verified

    click.echo(load_verified(result, strict)[1].message)


def _verified_models(folder: str, strict: bool) -> str:
    from mcsopt.lp import verify_models

    solutions = verify_models(folder, strict=strict)
    proved = Counter(each.status for each in solutions.values() if each.certified)
    kinds = ", ".join(f"{count:,} {status}" for status, count in sorted(proved.items()))
    lines = [f"{proved.total():,} of {len(solutions):,} models are certified: {kinds or 'none'}"]
    lines += [
        f"{name}: not certified; its status, {solution.status}, rests on the solver's word"
        for name, solution in solutions.items()
        if not solution.certified
    ]
    lines += [f"{name}: {each.note}" for name, each in solutions.items() if each.rests_on_pricer]
    return "\n".join(lines)


@click.command(short_help="Draw a saved result.")
@click.argument("result", metavar="RESULT.json")
@flags.files("-o", "--output", "--plot", "plots", help="A .png, .svg, .pdf or .html [RESULT.png].")
@flags.min_offcut
def plot(result: str, plots: tuple[str, ...], min_offcut: str | None) -> None:
    """Draw the plan in RESULT.json, with its lower bound."""
    from mcsopt.cli.outputs import Outputs
    from mcsopt.reading.saved.result import load_verified

    default = "plan.png" if result == "-" else os.path.splitext(result)[0] + ".png"
    wanted = Outputs(plots=plots or [default], min_offcut=min_offcut)
    wanted.check_paths(result)
    saved = load_verified(result)[0]
    wanted.check_fit(saved.instance, result)
    wanted.write(saved)
    if not plots:
        click.echo(default)


@click.command(short_help="Write a saved result's plan as a table.")
@click.argument("result", metavar="RESULT.json")
@flags.files(
    "-o",
    "--output",
    "outputs",
    help="A .csv, .tsv, .xlsx, .dxf, or a proof's .cnf or .drat [standard output].",
)
@flags.together(flags.machine_numbers, flags.cuts, flags.offcuts, flags.slurm)
def export(result: str, **options: object) -> None:
    """Write the plan in RESULT.json as a table, without solving again."""
    from mcsopt.cli.outputs import Outputs
    from mcsopt.reading.saved.result import load_verified

    wanted = Outputs.take_from(options)
    wanted = wanted if wanted.paths else replace(wanted, files=["-"])
    wanted.check_paths(result)
    saved = load_verified(result)[0]
    wanted.check_fit(saved.instance, result)
    wanted.write(saved)


@click.command(short_help="List the LP solvers.")
@click.option("--check", is_flag=True, help="Run the conformance suite on each, or on the NAMEs.")
@click.argument("names", nargs=-1, metavar="[NAME]...")
def backends(check: bool, names: tuple[str, ...]) -> None:
    """List the solvers that --backend can name, and whether each is installed and works.

    With --check, the exit status is 1 if one of them fails a case.
    """
    from mcsopt.lp.backends.named import UNUSABLE, list_backends

    if check or names:
        _check_backends(names or [each.name for each in list_backends() if each.available])
        return
    found = list_backends()
    widest = max(len(backend.name) for backend in found)
    for name, available, note in found:
        state = "available" if available else "unusable" if UNUSABLE in note else "missing"
        click.echo(f"{name:<{widest}}  {state:<9}  {note}".strip())


def _check_backends(names: Sequence[str]) -> None:
    from mcsopt.lp import check_backend

    failed = []
    for name in names:
        faults = check_backend(name)
        found = {case: fault for case, fault in faults.items() if fault}
        click.echo(f"{name} passes {len(faults) - len(found)} of {len(faults)} cases")
        for case, fault in found.items():
            click.echo(f"  {case}: {fault}")
        if found:
            failed.append(name)
    if failed:
        raise VerificationError(f"not conforming: {', '.join(failed)}")


@click.command("compile", short_help="Compile every kernel now.")
def compile_kernels() -> None:
    """Compile every kernel into the cache, so that no later run has to. For images and shared
    installs; NUMBA_CACHE_DIR picks the folder.
    """
    from mcsopt.planning import compiling

    began = time.perf_counter()
    compiling.compile_kernels()
    click.echo(f"every kernel is compiled ({time.perf_counter() - began:.0f} s)")
