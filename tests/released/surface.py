"""Describe what programs can rely on. Run this file at a release to pin that release."""

import inspect
import json
from importlib import import_module

MODULES = [
    "mcsopt",
    "mcsopt.lp",
    "mcsopt.models",
    "mcsopt.models.block_lp",
    "mcsopt.models.cp_sat",
    "mcsopt.models.resources",
    "mcsopt.models.staged_lp",
    "mcsopt.aeptas",
    "mcsopt.aeptas.jobs",
    "mcsopt.aeptas.strips",
    "mcsopt.partition",
]


def is_ours(value):
    return str(getattr(value, "__module__", "")).startswith("mcsopt")


def public_names(module):
    if hasattr(module, "__all__"):
        return module.__all__
    ours = {name: value for name, value in vars(module).items() if is_ours(value)}
    return [
        name
        for name, value in ours.items()
        if name[0] != "_" and (name.isupper() or value.__module__ == module.__name__)
    ]


def parameters(value):
    """Each as `name`, with `*` before a keyword-only one and `=` after one with a default."""
    try:
        found = inspect.signature(value).parameters.values()
    except (TypeError, ValueError):
        return []
    marks = {inspect.Parameter.KEYWORD_ONLY: "*", inspect.Parameter.VAR_KEYWORD: "**"}
    return [
        marks.get(p.kind, "") + p.name + "=" * (p.default is not p.empty)
        for p in found
        if p.kind != p.VAR_POSITIONAL
    ]


def members(kind):
    own = [base for base in kind.__mro__ if is_ours(base)]
    return sorted({name for base in own for name in vars(base) if name[0] != "_"})


def describe():
    from mcsopt.cli import commands

    names = {}
    for module in map(import_module, MODULES):
        for name in public_names(module):
            value, path = getattr(module, name), f"{module.__name__}:{name}"
            names[path] = " ".join(parameters(value))
            for member in members(value) if inspect.isclass(value) else []:
                names[f"{path}.{member}"] = " ".join(parameters(getattr(value, member)))
    flags = {
        name: " ".join(flag for p in command.params for flag in p.opts if flag[0] == "-")
        for name, command in commands.commands.items()
    }
    return {"names": names, "flags": flags}


if __name__ == "__main__":
    print(json.dumps(describe(), indent=1))
