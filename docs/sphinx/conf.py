"""Sphinx's settings. The source folder is filled from the manual, the notebooks and the package."""

import logging
import re
import shutil
import sys
from pathlib import Path
from typing import Any

from docutils import nodes
from jupyter_client import KernelManager
from pygments.lexer import RegexLexer, bygroups, using
from pygments.lexers.python import PythonLexer
from pygments.token import Generic

import sage_mpl

HERE = Path(__file__).parent
ROOT = HERE.parent.parent
sys.path.insert(0, str(HERE))

import public_api  # noqa: E402
import reference  # noqa: E402

project = html_title = "sage_mpl"
release = sage_mpl.__version__
extensions = ["myst_nb", "sphinx.ext.mathjax", "sphinx-mathjax-offline"]
nitpicky = True
highlight_language = "none"
smartquotes_action = "D"  # Sage's docstrings write a dash as --, but quotes belong to code
toc_object_entries_show_parents = "hide"

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "force"
nb_execution_timeout = 600
nb_execution_raise_on_error = True
nb_output_stderr = "remove"  # progress bars
nb_code_prompt_show = "Show the setup for a Python kernel"
nb_code_prompt_hide = "Hide the setup"
if hasattr(KernelManager, "transport_encryption"):  # newer kernels warn without it
    KernelManager.transport_encryption.default_value = "auto"
logging.basicConfig(level=logging.WARNING)  # or the theme's colours turn on every library's log

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["style.css"]
html_show_copyright = False
html_copy_source = False


class SageLexer(RegexLexer):
    tokens = {
        "root": [
            (r"(sage:|\.\.\.\.:)(.*\n)", bygroups(Generic.Prompt, using(PythonLexer))),
            (r".*\n", Generic.Output),
        ]
    }


def mark_examples(app: Any, doctree: Any) -> None:
    for block in doctree.findall(nodes.literal_block):
        if block.astext().startswith("sage: "):
            block["language"] = "sage"


def lower_indices(app: Any, doctree: Any) -> None:
    """Typeset names such as M_{0,n}, which the sources keep readable as plain text."""
    for text in list(doctree.findall(nodes.Text)):
        parts = re.split(r"(?<=\w)_\{(.*?)\}", text.astext())
        if len(parts) > 1 and isinstance(text.parent, nodes.paragraph | nodes.title):
            pieces = [
                nodes.subscript(p, p) if i % 2 else nodes.Text(p) for i, p in enumerate(parts)
            ]
            text.parent.replace(text, pieces)


def toctree(caption: str, pages: list[str]) -> str:
    return "\n".join(["```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```", ""])


def gather_sources(app: Any, config: Any) -> None:
    source, readme = Path(app.srcdir), (ROOT / "README.md").read_text()
    if not source.is_relative_to(ROOT / "build"):
        raise ValueError("the source folder is overwritten, so it must lie in build/")
    found = {}
    for folder, pattern in [("docs", "*.md"), ("notebooks", "*.ipynb")]:
        (source / folder).mkdir(exist_ok=True)
        paths = sorted((ROOT / folder).glob(pattern))
        found[folder] = [f"{folder}/{path.stem}" for path in paths]
        for path in paths:
            shutil.copy(path, source / folder)
    (source / "reference").mkdir(exist_ok=True)
    for name, text in reference.pages():
        (source / "reference" / f"{name}.rst").write_text(text)
    listed = re.findall(r"(?m)^\| \[.*?\]\((docs/\w+)\.md\)", readme)  # the README gives the order
    first, *others = (f"reference/{name}" for name in public_api.MODULES)
    trees = [
        toctree("Manual", list(dict.fromkeys(listed + found["docs"]))),
        toctree("Notebooks", found["notebooks"]),
        toctree("Reference", [first, "reference/returned", *others]),
    ]
    (source / "index.md").write_text("\n".join([readme, *trees]))


def setup(app: Any) -> None:
    app.add_lexer("sage", SageLexer)
    app.connect("config-inited", gather_sources)
    app.connect("doctree-read", mark_examples)
    app.connect("doctree-read", lower_indices, priority=400)  # before titles are collected
