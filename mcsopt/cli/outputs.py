"""The files that a command writes: checked before the work, written after it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Protocol

import click

from mcsopt.cli.console import say
from mcsopt.cli.flags import Typed
from mcsopt.drawing.plotting import PICTURE_SUFFIXES, plot
from mcsopt.problem.cutting.order import Order
from mcsopt.problem.cutting.result import CutResult
from mcsopt.problem.groups import Groups
from mcsopt.problem.instance import Instance
from mcsopt.problem.result import Result
from mcsopt.support.atomic import check_writable, identity_of, is_device
from mcsopt.support.errors import InputError
from mcsopt.support.texts import to_json
from mcsopt.writing.saving import check_output, file_tags, format_of, save, tagged


class Answer(Protocol):
    def summary(self) -> Mapping[str, object]: ...


@dataclass(frozen=True)
class Outputs:
    files: Sequence[str] = ()
    plots: Sequence[str] = ()
    machine_numbers: bool = False
    as_json: bool = False
    cuts: str | None = None
    slurm: str | None = None
    partition: Sequence[str] | None = None
    slurm_order: str | None = None
    offcuts: str | None = None
    min_offcut: str | None = None

    @classmethod
    def take_from(cls, options: Typed) -> "Outputs":
        """Move the flags that ask for output out of a command's options."""
        names = [field.name for field in fields(cls) if field.name in options]
        wanted = cls(options.pop("outputs", ()), **{name: options.pop(name) for name in names})
        if options.get("allowed_column"):  # The reader needs the partitions' names too.
            options["partition"] = wanted.partition
            return wanted if wanted.slurm else replace(wanted, partition=None)
        return wanted

    @property
    def paths(self) -> list[str]:
        return [*self.files, *self.plots, *filter(None, [self.cuts, self.slurm, self.offcuts])]

    def check_paths(self, *sources: str) -> None:
        """What can be refused before the input is even read."""
        formats = [format_of(path) for path in self.files]
        for path in self.plots:
            format_of(path, PICTURE_SUFFIXES)
        if self.machine_numbers and set(formats) <= {".json"}:
            raise click.UsageError("--machine-numbers adds a column to a table; add -o PLAN.csv")
        if self.partition and not self.slurm:
            raise click.UsageError("--partition is for --allowed-column, or for --slurm FILE")
        if self.slurm_order and not self.slurm:
            raise click.UsageError("--slurm-order is for the script that --slurm FILE writes")
        if self.min_offcut and not (self.offcuts or self._papers):
            raise click.UsageError("--min-offcut is for --offcuts FILE, or for --plot FILE.pdf")
        if self.paths.count("-") + self.as_json > 1:
            raise click.UsageError("only one of --json, -o - and --plot - can use standard output")
        check_destinations(self.paths, sources)

    @property
    def _papers(self) -> list[str]:
        return [path for path in self.plots if path.lower().endswith(".pdf")]

    def check_fit(self, instance: Instance | Order | Groups[Any], *sources: str) -> None:
        """What can be refused before there is a plan."""
        if isinstance(instance, Groups):
            whole, parts = self._of_groups(instance)
            check_destinations([path for part in (whole, *parts) for path in part.paths], sources)
            for part, group in zip(parts, instance.values(), strict=True):
                replace(part, offcuts=self.offcuts).check_fit(group, *sources)
            return
        self._check_stock_outputs(instance)
        for path in self.files:
            check_output(path, instance, self.machine_numbers)
        if self.cuts:
            from mcsopt.writing.cuts import check_cuts

            check_cuts(instance, self.cuts)
        if self.slurm:
            from mcsopt.writing.slurm import check_slurm

            if isinstance(instance, Order):
                raise InputError(f"{self.slurm}: --slurm is for jobs, and these are parts")
            check_slurm(instance, self.partition, self.slurm_order)

    def _check_stock_outputs(self, instance: Instance | Order) -> None:
        if not self.offcuts and not self.min_offcut:
            return
        if not isinstance(instance, Order):
            raise InputError("offcuts are for a result of `mcsopt cut`")
        from mcsopt.problem.cutting.offcuts import check_least_size
        from mcsopt.writing.offcuts import check_offcuts

        check_least_size(instance, self.min_offcut)
        if self.offcuts:
            check_offcuts(self.offcuts)

    def write(self, result: Result | CutResult | Groups[Any]) -> None:
        """Write all that can be written, so that one full disk does not lose a long run."""
        parts: list[tuple[Outputs, Any]] = [(self, result)]
        if isinstance(result, Groups):
            whole, own = self._of_groups(result)
            parts = [*zip(own, result.values(), strict=True), (whole, result)]
        failures = []
        for part, each in parts:
            for path in part.paths:
                try:
                    part._write_file(each, path)
                except InputError as error:
                    failures.append(str(error))
        if failures:
            raise InputError("; ".join(failures))
        if isinstance(result, Groups) and self.paths:
            say("wrote " + ", ".join(path for part, _ in parts for path in part.paths))

    def _write_file(self, result: Any, path: str) -> None:
        if path in self.files:
            save(result, path, machine_numbers=self.machine_numbers)
        elif path in self.plots:
            plot(result, path, min_offcut=self.min_offcut)
        elif path == self.offcuts:
            from mcsopt.writing.offcuts import save_offcuts

            save_offcuts(result, path, min_offcut=self.min_offcut)
        elif path == self.cuts:
            from mcsopt.writing.cuts import save_cuts

            save_cuts(result, path)
        else:
            from mcsopt.writing.slurm import save_slurm

            save_slurm(result, path, partition=self.partition, slurm_order=self.slurm_order)

    def _of_groups(self, groups: Groups[Any]) -> tuple["Outputs", list["Outputs"]]:
        """The files of the whole job of `cut`, and each group's own: plan-oak.csv for plan.csv."""
        is_cut = any(isinstance(part, Order | CutResult) for part in groups.values())
        papers = self._papers if is_cut else []
        own = replace(self, plots=[path for path in self.plots if path not in papers], offcuts=None)
        if any(path == "-" or is_device(path) for path in own.paths):
            raise click.UsageError("--group-by writes a file for each group; name a file, not -")
        return Outputs(plots=papers, offcuts=self.offcuts, min_offcut=self.min_offcut), [
            replace(
                own,
                files=[tagged(path, tag) for path in own.files],
                plots=[tagged(path, tag) for path in own.plots],
                cuts=own.cuts and tagged(own.cuts, tag),
                slurm=own.slurm and tagged(own.slurm, tag),
            )
            for tag in file_tags(groups)
        ]

    def print(self, answer: Answer) -> None:
        """The answer's summary as JSON, or its text, which gives way to a table on stdout."""
        text = to_json(answer.summary()) if self.as_json else str(answer)
        click.echo(text, err="-" in self.paths)


def check_destinations(paths: Sequence[str], sources: Sequence[str]) -> None:
    inputs, outputs = set(map(identity_of, sources)), set()
    for path in paths:
        if path == "-" or is_device(path):
            continue
        if (identity := identity_of(path)) in inputs:
            raise InputError(f"{path}: is the input file; choose another name for the output")
        if identity in outputs:
            raise InputError(f"{path}: is named twice as an output; choose another name")
        outputs.add(identity)
        check_writable(path)
