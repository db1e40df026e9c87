"""A folder of exported models, each with its certificate, and their check without a solver."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from mcsopt.lp.export import as_lp, as_mps, plain
from mcsopt.lp.saved.certificate import as_json, has_format_1, proved_solution
from mcsopt.lp.saved.mps import read_mps
from mcsopt.lp.solution import Solution
from mcsopt.support.atomic import PathLike, replacing
from mcsopt.support.errors import InputError, VerificationError

_SUFFIXES = (".lp", ".mps", ".certificate.json")


def save_solved(solution: Solution, folder: PathLike, stem: str | None = None) -> None:
    """Write STEM.lp, STEM.mps and STEM.certificate.json. The stem is the program's name."""
    stem = stem or plain(solution.program.name)
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot export models: {error.strerror}") from None
    mps = as_mps(solution.program)
    texts = as_lp(solution.program), mps, as_json(solution, mps)
    for suffix, text in zip(_SUFFIXES, texts, strict=True):
        with replacing(Path(folder, stem + suffix)) as file:
            file.write(text.encode())


def verify_models(folder: PathLike, *, strict: bool = False) -> dict[str, Solution]:
    """Check each exported model's certificate against its files, and return the solutions by name.

    Raises VerificationError at the first fault. With `strict`, so is a solver's or pricer's word.
    """
    try:
        files = [path.name for path in Path(folder).iterdir()]
    except OSError as error:
        raise InputError(f"{folder}: cannot list it: {error.strerror}") from None
    stems = {name.removesuffix(end) for name in files for end in _SUFFIXES if name.endswith(end)}
    if not stems:
        raise InputError(f"{folder}: holds no models; --export-models DIR writes them")
    solutions = {stem: _verified(folder, stem) for stem in sorted(stems)}
    for stem, solution in solutions.items():
        if strict and not solution.certified:
            raise VerificationError(
                f"{Path(folder, stem)}: has no certificate; "
                f"its status, {solution.status}, rests on the solver's word"
            )
        if strict and solution.rests_on_pricer:
            raise VerificationError(f"{Path(folder, stem)}: {solution.note}")
    return solutions


def _verified(folder: PathLike, stem: str) -> Solution:
    lp_path, mps_path, certificate_path = (Path(folder, stem + end) for end in _SUFFIXES)
    with _text_of(certificate_path) as text:
        format_1 = has_format_1(text)
    with _text_of(mps_path) as mps:
        program = read_mps(mps, format_1)
    with _text_of(certificate_path) as text:
        solution = proved_solution(text, program, mps)
    with _text_of(lp_path) as text:
        if text != as_lp(program, format_1):
            raise VerificationError(f"is not the same model as {mps_path.name}")
    return solution


@contextlib.contextmanager
def _text_of(path: Path) -> Iterator[str]:
    """The file's text. A fault that is found in it gets the file's name."""
    if not path.is_file():
        raise VerificationError(f"{path}: is missing")
    try:
        text = path.read_text("utf-8", "replace")
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    try:
        yield text
    except (VerificationError, InputError) as error:
        raise VerificationError(f"{path}: {error}") from None
