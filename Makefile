# Every target first makes the environment in .venv, with Sage as wheels (passagemath).
PYTHON ?= python3
VENV ?= .venv
BIN = $(abspath $(VENV))/bin
RUN = PATH="$(BIN):$$PATH"

.PHONY: examples test fuzz lint docs benchmark notebook

examples: $(VENV)/installed
	$(RUN) python examples.py

test: $(VENV)/installed
	$(RUN) sage -t --force-lib --environment=sage_mpl.all -p 2 sage_mpl
	$(RUN) python tests/manual.py sage -t
	$(RUN) pytest -q

fuzz: $(VENV)/installed
	$(RUN) python tests/fuzz $(ARGS)

lint: $(VENV)/installed
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy

docs: $(VENV)/installed
	$(RUN) pip install -q -e '.[docs]'
	rm -rf build/docs && mkdir -p build/docs/source
	$(RUN) sphinx-build -q -W -c docs/sphinx build/docs/source build/docs/html

benchmark: $(VENV)/installed
	$(RUN) pip install -q -e '.[benchmark]'
	$(RUN) python benchmarks/run.py $(ARGS)

notebook: $(VENV)/installed
	$(RUN) pip install -q -e '.[notebook]'
	$(RUN) jupyter lab notebooks

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(RUN) pip install -q -e '.[passagemath,dask,test]'
	touch $@
