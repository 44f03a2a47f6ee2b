PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: install demo test test-install lint docs reference lock

install: $(READY)

$(READY): requirements.lock pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet "$$(grep '^uv==' requirements.lock)"
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode -r requirements.lock
	$(BIN)/uv pip install --quiet --python $(BIN)/python --no-deps --no-build-isolation -e .
	$(BIN)/python -m compileall -q underlying assets expectations dagster_project
	touch $@

demo: $(READY)
	$(BIN)/underlying refresh --demo --home demo-home
	@echo "Open demo-home/bulletin.html, or run: $(BIN)/underlying ui --home demo-home"

test: $(READY)
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q --numprocesses 2 --dist worksteal

# Installs from a wheel and from a git URL, and runs each outside the checkout.
test-install: $(READY)
	$(BIN)/pytest -q -m install -k "$(ONLY)" tests/test_install.py

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(READY)
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict
	@echo "Open site/index.html"

reference: $(READY)
	$(BIN)/python docs/hooks/reference.py

lock: $(READY)
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --all-extras \
		--no-header --no-annotate --output-file requirements.lock pyproject.toml
