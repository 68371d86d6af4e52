# Each target sets up .venv as far as it needs to, and rebuilds the kernel after a change.
PYTHON ?= python3
PIP = .venv/bin/python -m pip install --quiet --disable-pip-version-check -c requirements/dev.txt
KERNEL = $(shell find canon_core/kernel -type f) CMakeLists.txt
export PATH := $(CURDIR)/.venv/bin:$(PATH)

.PHONY: serve test check bench pins

serve: .venv/installed
	exec .venv/bin/canon serve

test: .venv/installed .venv/dev-installed
	.venv/bin/pytest -n auto --maxprocesses 4 $(ARGS)

check: .venv/installed .venv/dev-installed
	.venv/bin/ruff check
	.venv/bin/ruff format --check
	.venv/bin/mypy
	.venv/bin/lint-imports

bench: .venv/installed .venv/dev-installed
	$(PIP) -r requirements/bench.txt
	.venv/bin/python -m benchmarks $(ARGS)

# After a change to the dependencies in pyproject.toml. Needs uv.
PIN = uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate
pins:
	$(PIN) pyproject.toml --all-extras -o requirements/runtime.txt
	$(PIN) pyproject.toml --all-extras --group build --group dev -c requirements/runtime.txt -o requirements/dev.txt
	$(PIN) pyproject.toml --all-extras --resolution lowest-direct --upgrade -o requirements/minimum.txt
	$(PIN) --group bench -c requirements/dev.txt -o requirements/bench.txt

.venv/created:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	@touch $@

.venv/installed: .venv/created pyproject.toml requirements/dev.txt $(KERNEL)
	@echo "Installing the dependencies and compiling the kernel; the first time takes two minutes or so."
	$(PIP) cmake nanobind ninja scikit-build-core
	$(PIP) --no-build-isolation --editable .
	@touch $@

.venv/dev-installed: .venv/created requirements/dev.txt
	$(PIP) --no-compile --no-deps -r requirements/dev.txt
	@touch $@
