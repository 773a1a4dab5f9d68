PYTHON ?= python3
VENV ?= .venv
SEEDS ?= 20
# The numerics, the structural models and the views that they share, with no browser or server.
QUICK := tests/solvers tests/cache tests/components tests/data/test_data.py \
	$(patsubst %,tests/models/test_%.py,rottner gkp paul poeschl) \
	$(patsubst %,tests/analysis/test_%.py,contract views settings tasks)
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: run test quick seeds check bench peers docs replication

run: $(VENV)/.installed
	$(BIN)/runrisk serve $(ARGS)

test: $(VENV)/.installed-dev
	$(BIN)/pytest --numprocesses 2 --dist loadfile $(ARGS)

quick: $(VENV)/.installed-dev
	$(BIN)/pytest --numprocesses 2 --dist loadfile -m "not monte_carlo" -k "not both_ends" $(QUICK) $(ARGS)

seeds: $(VENV)/.installed-dev
	$(BIN)/pytest -m monte_carlo --seeds $(SEEDS) $(ARGS)

check: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p $(VENV)/src && ln -sfn "$(CURDIR)" $(VENV)/src/runrisk
	cd $(VENV)/src && ../$(notdir $(BIN))/mypy --config-file runrisk/pyproject.toml --cache-dir runrisk/.mypy_cache --package runrisk

bench: $(VENV)/.installed-dev peers
	$(BIN)/python benchmarks/run.py $(ROWS)

peers: .peers/dolo/.installed .peers/particles/.installed .peers/dash/.installed .peers/released/.installed

# The first release, from this repository's history.
.peers/released/.installed:
	mkdir -p $(@D)/runrisk
	git archive b57ee09 | tar -x -C $(@D)/runrisk
	touch $(@D)/runrisk/__init__.py $@

# dolo needs an older NumPy than ours, so it has an interpreter of its own.
.peers/dolo/.installed: benchmarks/peers/dolo.txt
	$(PYTHON) -m venv .peers/dolo
	.peers/dolo/bin/pip install --requirement $<
	touch $@

# The others must call our code, so they run beside it, from folders that only their rows look in.
.peers/%/.installed: benchmarks/peers/%.txt | $(VENV)/.installed
	$(BIN)/pip install --upgrade --no-deps --target .peers/$* --requirement $<
	touch $@

docs: $(VENV)/.installed
	$(BIN)/python scripts/write_settings_page.py

replication: $(VENV)/.installed
	$(BIN)/python scripts/write_replication_page.py $(DATA)

$(VENV)/.installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "runrisk needs Python 3.11 or later. Name one with PYTHON=...")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --constraint constraints.txt --editable .
	touch $@

$(VENV)/.installed-dev: $(VENV)/.installed
	$(BIN)/pip install --constraint constraints.txt --editable '.[dev]'
	touch $@
