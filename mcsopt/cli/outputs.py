"""The files that a command writes: checked before the work, written after it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Protocol

import click

from mcsopt.cli.console import say
from mcsopt.cli.flags import Typed
from mcsopt.drawing.plotting import PICTURE_SUFFIXES, plot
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
        return [*self.files, *self.plots, *filter(None, [self.cuts, self.slurm])]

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
        if self.paths.count("-") + self.as_json > 1:
            raise click.UsageError("only one of --json, -o - and --plot - can use standard output")
        check_destinations(self.paths, sources)

    def check_fit(self, instance: Instance | Groups[Instance], *sources: str) -> None:
        """What can be refused before there is a plan."""
        if isinstance(instance, Groups):
            parts = self._of_groups(instance)
            check_destinations([path for part in parts for path in part.paths], sources)
            for part, group in zip(parts, instance.values(), strict=True):
                part.check_fit(group, *sources)
            return
        for path in self.files:
            check_output(path, instance, self.machine_numbers)
        if self.cuts:
            from mcsopt.writing.cuts import check_cuts

            check_cuts(instance, self.cuts)
        if self.slurm:
            from mcsopt.writing.slurm import check_slurm

            check_slurm(instance, self.partition, self.slurm_order)

    def write(self, result: Result | Groups[Result]) -> None:
        """Write all that can be written, so that one full disk does not lose a long run."""
        if isinstance(result, Groups):
            parts = list(zip(self._of_groups(result), result.values(), strict=True))
        else:
            parts = [(self, result)]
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

    def _write_file(self, result: Result, path: str) -> None:
        if path in self.files:
            save(result, path, machine_numbers=self.machine_numbers)
        elif path in self.plots:
            plot(result, path)
        elif path == self.cuts:
            from mcsopt.writing.cuts import save_cuts

            save_cuts(result, path)
        else:
            from mcsopt.writing.slurm import save_slurm

            save_slurm(result, path, partition=self.partition, slurm_order=self.slurm_order)

    def _of_groups(self, groups: Iterable[str]) -> list["Outputs"]:
        """Each group has files of its own: plan.csv becomes plan-oak.csv."""
        if any(path == "-" or is_device(path) for path in self.paths):
            raise click.UsageError("--group-by writes a file for each group; name a file, not -")
        return [
            replace(
                self,
                files=[tagged(path, tag) for path in self.files],
                plots=[tagged(path, tag) for path in self.plots],
                cuts=self.cuts and tagged(self.cuts, tag),
                slurm=self.slurm and tagged(self.slurm, tag),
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
