# Each target first installs the Debian or Ubuntu packages that it needs and that are missing.

# A folder of real data sets, for `test-real` and `bench`.
DATA ?= $(AMANPG_DATA)
VENV := target/venv
AMANPG := target/release/amanpg

# The release that `bench` compares with.
RELEASE := 24728dd
BASELINE := target/$(RELEASE)/target/release/amanpg

.PHONY: demo test test-real test-mpi test-arm test-package test-report lint paper bench bench-inputs bench-mpi packages mpi-packages

demo: packages
	cargo build --release --locked
	$(AMANPG) generate synthetic --samples 400 --variables 4000 --seed 1 --out target/demo.npy
	$(AMANPG) fit target/demo.npy -p 5 --lambda 1.5 --no-center --out target/demo

test: packages
	cargo test --locked --features rayon --no-fail-fast
	cargo test --locked --features rayon --bench scaling -- --counts-only
	@echo "A series that grows too fast must fail the scaling check:"
	! cargo test --locked --features rayon --bench scaling -- --counts-only --too-fast >target/too-fast.log 2>&1
	grep "too fast.*EXCEEDS" target/too-fast.log

test-real: packages
	AMANPG_DATA=$(abspath $(DATA)) cargo test --locked --features rayon --tests -- --ignored

test-mpi: packages mpi-packages
	$(if $(DATA),AMANPG_DATA=$(abspath $(DATA))) cargo test --locked --features mpi --bins --test mpi -- $(if $(DATA),--include-ignored)

test-arm: packages
	scripts/test-arm $(ARGS)

test-package: packages mpi-packages
	scripts/check-package

test-report: packages $(VENV)
	scripts/install-packages chromium
	$(VENV)/bin/pip install --quiet ruff --requirement tests/report/requirements.txt
	$(VENV)/bin/ruff check --no-cache --ignore ANN tests/report
	cargo build --locked --features rayon
	AMANPG=target/debug/amanpg $(VENV)/bin/python -B -m pytest -q -p no:cacheprovider tests/report

lint: packages mpi-packages $(VENV)
	scripts/install-packages shellcheck
	cargo fmt --check
	cargo clippy --locked --all-targets --all-features -- -D warnings
	cargo clippy --locked --all-targets -- -D warnings
	RUSTDOCFLAGS="-D warnings" cargo doc --locked --no-deps --all-features --document-private-items
	$(VENV)/bin/pip install --quiet ruff mypy scipy-stubs
	$(VENV)/bin/ruff check --no-cache benches tests/inputs
	$(VENV)/bin/ruff format --no-cache --check benches tests/inputs
	$(VENV)/bin/mypy --strict --cache-dir target/mypy benches/*.py
	shellcheck .ci/run scripts/*

paper: packages
	cargo run --release --locked --example paper -- $(ARGS)

bench: packages $(VENV) $(BASELINE)
	$(if $(DATA),AMANPG_DATA=$(abspath $(DATA))) cargo bench --locked --bench kernels --bench products --bench scaling
	cargo build --release --locked
	$(VENV)/bin/python -B benches/compare.py $(AMANPG) $(if $(DATA),--data $(DATA)) $(ARGS)
	$(VENV)/bin/python -B benches/default.py $(AMANPG) $(BASELINE) $(if $(DATA),--data $(DATA)) $(ARGS)
	$(VENV)/bin/python -B benches/nonzeros.py $(AMANPG) $(BASELINE) $(if $(DATA),--data $(DATA))

$(BASELINE): | packages
	mkdir -p target/$(RELEASE)
	git archive $(RELEASE) | tar -x -C target/$(RELEASE)
	cd target/$(RELEASE) && cargo build --release --locked --target-dir target

bench-inputs: packages $(VENV)
	cargo build --release --locked
	$(VENV)/bin/python -B benches/inputs.py $(AMANPG)

bench-mpi: packages mpi-packages $(VENV)
	cargo build --release --locked --features mpi
	$(VENV)/bin/python -B benches/ranks.py $(AMANPG)

.PHONY: test-python test-r test-c bench-python

test-python: packages target/python-venv
	@scripts/install-packages git
	bindings/scripts/test-python target/python-venv

test-r: packages
	@scripts/install-packages r-base-dev r-cran-matrix r-cran-testthat r-cran-lintr shellcheck
	bindings/scripts/test-r

test-c: packages
	@scripts/install-packages g++ cbindgen valgrind shellcheck
	bindings/scripts/test-c

bench-python: export CARGO_TARGET_DIR := $(abspath target/bindings)
bench-python: packages target/python-venv
	cargo build --release --locked --manifest-path bindings/cases/Cargo.toml
	target/python-venv/bin/pip install --quiet ./bindings/python
	target/python-venv/bin/python -P bindings/python/bench.py target/bindings/release/time-library $(DATA)/nci60.npy

target/python-venv: bindings/python/tests/requirements.txt
	@scripts/install-packages python3-venv
	python3 -m venv $@
	$@/bin/pip install --quiet --no-compile --upgrade --requirement $<
	@touch $@

packages:
	@scripts/install-packages gcc libc6-dev pkg-config libopenblas-dev liblapacke-dev

mpi-packages:
	@scripts/install-packages libopenmpi-dev openmpi-bin libclang-dev

$(VENV): benches/requirements.txt
	@scripts/install-packages python3-venv
	python3 -m venv $@
	$@/bin/pip install --quiet --upgrade --requirement $<
	@touch $@
