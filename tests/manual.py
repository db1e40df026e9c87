"""The pages of the manual, and the blocks of code in them."""

import re

from commands import ROOT

PAGES = [
    *sorted(ROOT.glob("*.md")),
    *sorted(ROOT.glob("docs/*.md")),
    *sorted(ROOT.glob("models/*.md")),
]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def blocks(page, language):
    return [code for kind, code in BLOCK.findall(page.read_text("utf-8")) if kind == language]


def console_commands(name, index=0):
    """A ```console block of the page as a script, without its prompts and what it prints."""
    block = blocks(ROOT / name, "console")[index]
    return "".join(re.findall(r"^(?:\$ |  )(.*\n)", block, re.MULTILINE))
