PYTHON ?= python3
BIN := .venv/bin
PYTEST := -m pytest --numprocesses auto --dist loadfile --no-loadscope-reorder
# Each process of the tests would otherwise compile the libraries anew.
unexport PYTHONDONTWRITEBYTECODE
DATA := $(or $(SEISMORISK_DATA),../shared/data)

.PHONY: install demo test test-slow test-oldest test-qgis-3.40 test-qgis-3.44 fuzz lint zip generated messages bench demo-data calibrated

install: .venv/installed

.venv/installed: pyproject.toml tools/tested.txt
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile --constraint tools/tested.txt --editable '.[dev]'
	touch $@

demo: install
	$(BIN)/seismorisk demo -o out/demo

test: install
	$(BIN)/python $(PYTEST) -m "not slow"

test-slow: install
	$(BIN)/python $(PYTEST) -m slow

# The core's tests on the oldest libraries that pyproject.toml declares. Needs Python 3.11.
test-oldest:
	$(PYTHON) -m venv .oldest
	.oldest/bin/python -m pip install --quiet --editable '.[dev]' $$($(PYTHON) -m tools.requirements --oldest)
	.oldest/bin/python $(PYTEST) -m "not slow" --ignore tests/plugin

# The plugin's tests in a Debian 13 that is built in TRIXIE. Needs Debian, root and 3 GB.
test-qgis-3.40: install
	tools/qgis_trixie.sh "$(or $(TRIXIE),/var/tmp/seismorisk-trixie)"

# The same on conda-forge's QGIS 3.44, which micromamba installs into QGIS_344.
# Its Python is another, so the private environment's wheels come from the network.
QGIS_344 ?= /var/tmp/seismorisk-qgis-3.44
test-qgis-3.44: install
	test -e "$(QGIS_344)" || micromamba create -q -y -p "$(QGIS_344)" -c conda-forge qgis=3.44
	FROM_NETWORK=1 SEISMORISK_QGIS="$(QGIS_344)" $(BIN)/python $(PYTEST) tests/plugin

# The fuzzers of our own parsers, at length. Another run: make fuzz SEED=2
fuzz: install
	SEISMORISK_FUZZ=20000 $(BIN)/python -m pytest --numprocesses auto tests/io/test_parsers.py \
		--hypothesis-seed $(or $(SEED),1)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The plugin repository also asks for the publisher: make zip AUTHOR=... EMAIL=... REPOSITORY=...
zip:
	$(PYTHON) -m tools.build_zip --author "$(AUTHOR)" --email "$(EMAIL)" --repository "$(REPOSITORY)"

# docs/jobs.md, api.py and the jobs' typed options, from the declarations.
generated: install
	$(BIN)/python -m tools.python_api
	$(BIN)/python -m tools.job_reference

messages: install
	$(BIN)/python -m tools.messages

# Some of them: make bench ONLY="hazard okada"
bench: install .peers/installed .peers/eqcorrscan/installed
	$(BIN)/python -m benchmarks --data "$(DATA)" --peers .peers/bin/python $(ONLY)

.peers/installed: benchmarks/peers.txt
	$(PYTHON) -m venv .peers
	.peers/bin/python -m pip install --quiet --requirement $<
	.peers/bin/python -m pip install --quiet --no-deps openquake.engine==3.26.2
	touch $@

# Built from source, with older tools than OpenQuake's. Where that fails, its row is skipped.
.peers/eqcorrscan/installed:
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet 'setuptools<70' wheel 'numpy<2'
	-$(@D)/bin/python -m pip install --quiet --no-build-isolation eqcorrscan==0.5.2 'numpy<2' 'obspy<1.5' && touch $@

# Fits the demo's sources again. The catalogue itself may not ship.
demo-data: install
	$(BIN)/python -m resources.recipes.demo_sources "$(DATA)/caucasus/isc_gem.csv"

# Fits the calibrated loss model again, and leaves its reports in out/calibration.
calibrated: install
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -W ignore -m resources.recipes.calibrate "$(DATA)"
