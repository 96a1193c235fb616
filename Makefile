# Each target makes its own environment, so Python 3.11+ and Rust 1.89+ are all that it needs.
VENV ?= python3 -m venv
PIP ?= pip --disable-pip-version-check
install = . $(1)/bin/activate && $(PIP) install --quiet
# What the tests run on: the checkout, or with WHEEL=FILE a wheel of it.
TESTED = $(if $(WHEEL),'$(WHEEL)[test]',--editable '.[test]')

.PHONY: demo test lint-rust lint bench

demo: | .venv-demo
	$(call install,.venv-demo) .
	.venv-demo/bin/majrs report
	@echo
	.venv-demo/bin/majrs census -n 5

test: .venv-test/installed
	cargo test
	OPENBLAS_NUM_THREADS=1 .venv-test/bin/pytest --numprocesses auto --maxprocesses 4

lint-rust:
	cargo fmt --check
	cargo clippy --quiet --all-targets --features python -- --deny warnings

lint: lint-rust .venv-test/installed
	.venv-test/bin/ruff format --check
	.venv-test/bin/ruff check
	.venv-test/bin/mypy
	.venv-test/bin/python -m mypy.stubtest majrs._core

bench: .venv-peer/installed | .venv-bench
	$(call install,.venv-bench) . scipy
	MAJRS_PEER_PYTHON=$(CURDIR)/.venv-peer/bin/python .venv-bench/bin/python -m benches $(ARGS)

.venv-test/installed: pyproject.toml Cargo.toml Cargo.lock $(shell find rust/src -type f) | .venv-test
	$(call install,.venv-test) --no-compile $(TESTED)
	touch $@

# pref_voting lives apart, since its ortools clashes with HiGHS in one process.
.venv-peer/installed: | .venv-peer
	$(call install,.venv-peer) --no-compile pref_voting
	touch $@

.venv-demo .venv-test .venv-bench .venv-peer:
	$(VENV) $@
