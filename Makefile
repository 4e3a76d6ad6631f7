# PyQGIS belongs to the system's Python, which may not be the first on PATH.
PYTHON ?= /usr/bin/python3
export QT_QPA_PLATFORM ?= offscreen

.PHONY: demo test test-data lint bench package install reference pictures translations setup

demo: setup
	$(PYTHON) -m scripts.demo build/demo

# Two processes fill two cores, so more threads would only wait. Before NumPy 1.25, dispatching to
# other kinds of array, which we have none of, is slow. A file's tests share their fixtures.
PYTEST = OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 NUMPY_EXPERIMENTAL_ARRAY_FUNCTION=0 \
	$(PYTHON) -m pytest --numprocesses 2 --dist loadfile

test: setup
	$(PYTEST) -m "not real_data" $(TESTS)

test-data: setup
	$(PYTEST) -m real_data $(TESTS)

lint: .venv/ready
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/bandit --quiet --recursive __init__.py dap_planner

bench: .venv-bench/ready
	.venv-bench/bin/python -m benchmarks $(SUITES)

package:
	$(PYTHON) -m scripts.package zip --email="$(EMAIL)" --homepage="$(HOMEPAGE)" \
		--repository="$(REPOSITORY)" --tracker="$(TRACKER)"

install:
	$(PYTHON) -m scripts.package install --profile="$(PROFILE)"

reference: setup
	$(PYTHON) -m scripts.reference

pictures: setup
	@sh scripts/setup.sh chromium
	$(PYTHON) -m scripts.pictures

translations:
	@sh scripts/setup.sh qttools5-dev-tools
	$(PYTHON) -m scripts.translations

setup:
	@sh scripts/setup.sh

.venv/ready: scripts/requirements-lint.txt | setup
	$(PYTHON) -m venv --system-site-packages .venv
	.venv/bin/pip install --quiet -r $<
	touch $@

# Debian's QGIS breaks if pip replaces the NumPy that it was built with.
.venv-bench/ready: benchmarks/requirements.txt | setup
	$(PYTHON) -m venv --system-site-packages .venv-bench
	.venv-bench/bin/pip install --quiet -r $< \
		$$($(PYTHON) -c 'import numpy, scipy; print(f"numpy=={numpy.__version__} scipy=={scipy.__version__}")')
	touch $@
