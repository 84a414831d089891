# Each target sets up what it needs in .venv. Only Python 3.11 or later is required.

RECENT = import sys; sys.exit(sys.version_info < (3, 11))
PYTHON ?= $(shell for p in python3 python3.11 python3.12 python3.13 python3.14 python; do \
	$$p -c '$(RECENT)' 2>/dev/null && echo $$p && break; done)
VENV ?= .venv
BIN = $(VENV)/bin
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
# An editable install gets no bytecode, and start-up is slow where Python may not write it.
COMPILE = $(BIN)/python -m compileall -q mapsmt

.PHONY: demo test properties schedules generated lint wheel compare-samples constraints clean

demo: $(VENV)/.installed
	$(BIN)/mapsmt check examples/scan.cu; test $$? -eq 1
	@echo
	$(BIN)/mapsmt check examples/scan-fixed.cu

test: $(VENV)/.installed-test
	$(BIN)/python -m pytest -n auto --dist worksteal

# The slow properties, such as verdicts against brute force, on ten times as many examples.
properties: $(VENV)/.installed-test
	MAPSMT_EXAMPLES=10 $(BIN)/python -m pytest -n auto --dist worksteal \
		$$(grep -rl --include="test_*.py" tests.generators.examples tests)

# Copies, barriers and flags: random programs against all their schedules, and weakened kernels.
schedules: $(VENV)/.installed-test
	$(BIN)/python -m tests.schedules
	$(BIN)/python -m benchmarks.barrier_removal tests/schedules/cases/*.cu

# Compares the verdicts on 5,000 generated programs with their runs under g++.
generated: $(VENV)/.installed-test
	$(BIN)/python -m tests.programs

lint: $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/clang-format --dry-run -Werror $$(find mapsmt -name "*.h")
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel: $(VENV)/.installed
	$(BIN)/python -m pip wheel --quiet --disable-pip-version-check --no-deps --wheel-dir dist .

# The table in docs/compare.md. SAMPLES is a checkout of NVIDIA's cuda-samples; cvc4 is Debian's.
# The export exits 2 if it had to leave out a kernel, which it names.
compare-samples: $(VENV)/.installed-test
	@test -d "$(SAMPLES)/Samples" || { echo "give SAMPLES=<a checkout of cuda-samples>" >&2; exit 2; }
	$(BIN)/mapsmt export "$(SAMPLES)/Samples" -I "$(SAMPLES)/Common" --level block --raw \
		--distinct --min-seconds 1 --solver z3,yices,cvc5 --timeout 1 --time-limit 20 \
		--jobs 1 --out mapsmt-compare/samples || test $$? -eq 2
	$(BIN)/mapsmt compare mapsmt-compare/samples --config examples/file-solvers.toml \
		--solver z3,cvc5,yices,cvc4 --clock cpu --timeout 2 --jobs 1

# Pins the versions that .venv holds. Upgrade there first, and run the tests.
constraints: $(VENV)/.installed-lint
	$(BIN)/python -m pip freeze --exclude-editable > constraints.txt

clean:
	rm -rf .venv dist .hypothesis .mypy_cache .pytest_cache .ruff_cache .import_linter_cache

$(VENV)/.created:
	@test -n "$(PYTHON)" || { echo "mapsmt needs Python 3.11 or later: make PYTHON=..." >&2; exit 1; }
	$(PYTHON) -m venv $(VENV)
	@touch $@

$(VENV)/.installed: $(VENV)/.created pyproject.toml constraints.txt
	$(INSTALL) -e .
	$(COMPILE)
	@touch $@

$(VENV)/.installed-test: $(VENV)/.created pyproject.toml constraints.txt
	$(INSTALL) -e '.[solvers,distributed,test]'
	$(COMPILE)
	@touch $(VENV)/.installed $@

$(VENV)/.installed-lint: $(VENV)/.installed-test
	$(INSTALL) -e '.[lint]'
	@touch $@
