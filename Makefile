# Each target makes its own environment, so Python 3.11+ and Rust 1.89+ are all that it needs.
PYTHON ?= python3
PIP = pip --disable-pip-version-check install --quiet

.PHONY: demo test test-rust test-python lint bench

demo: | .venv-demo
	.venv-demo/bin/$(PIP) .
	.venv-demo/bin/majrs report
	@echo
	.venv-demo/bin/majrs census -n 5

test: test-rust test-python

test-rust:
	cargo test

test-python: .venv-test/installed
	.venv-test/bin/pytest --numprocesses auto --maxprocesses 4

lint: .venv-test/installed
	cargo fmt --check
	PYO3_PYTHON=$(CURDIR)/.venv-test/bin/python \
		cargo clippy --all-targets --features python -- --deny warnings
	.venv-test/bin/ruff format --check
	.venv-test/bin/ruff check
	.venv-test/bin/mypy
	.venv-test/bin/python -m mypy.stubtest majrs._core

bench: .venv-peer/installed | .venv-bench
	.venv-bench/bin/$(PIP) . scipy
	MAJRS_PEER_PYTHON=$(CURDIR)/.venv-peer/bin/python .venv-bench/bin/python -m benches $(ARGS)

.venv-test/installed: pyproject.toml Cargo.toml Cargo.lock $(shell find rust/src -type f) | .venv-test
	.venv-test/bin/$(PIP) --editable '.[test]'
	touch $@

# pref_voting lives apart, since its ortools clashes with HiGHS in one process.
.venv-peer/installed: | .venv-peer
	.venv-peer/bin/$(PIP) --no-compile pref_voting
	touch $@

.venv-demo .venv-test .venv-bench .venv-peer:
	$(PYTHON) -m venv $@
