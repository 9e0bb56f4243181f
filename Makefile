PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: lab test lint bench notebooks pins

lab: $(READY)
	$(BIN)/jupyter lab notebooks/00_start_here.ipynb --ServerApp.root_dir=. $(ARGS)

# A notebook's cells share a kernel, so each file goes to a single worker.
test: $(READY)
	$(BIN)/python -m pytest --nbval --nbval-current-env -n 2 --dist loadfile $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(READY)
	$(BIN)/python -m tools.bench $(ARGS)

notebooks: $(READY)
	$(BIN)/python -m tools.build_notebooks $(ARGS)

pins:
	uv pip compile --universal --python-version 3.11 --extra test --no-annotate --no-header \
		pyproject.toml -o binder/requirements.txt

$(READY): binder/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"This course needs Python 3.11 or later. Try: make lab PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r binder/requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@
