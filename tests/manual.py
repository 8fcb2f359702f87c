"""Run the ``sage:`` examples of the Markdown pages with the doctest command that is given."""

import re
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

ROOT = Path(__file__).parent.parent

with tempfile.TemporaryDirectory() as directory:
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        # The examples of one page share their variables, and keep their line numbers.
        text = re.sub(r"(?m)^```.*$", "", page.read_text())
        docstring = textwrap.indent(text.replace('"""', "'''"), "    ")
        Path(directory, f"{page.stem}.py").write_text(f'r"""{docstring}"""\n')
    options = ["--force-lib", "--environment=sage_mpl.all", "-p", "2"]
    sys.exit(subprocess.run([*sys.argv[1:], *options, directory], check=False).returncode)
