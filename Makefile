# Each target first installs what it needs and is missing. All honour CARGO_TARGET_DIR.

TARGET_DIR := $(abspath $(or $(CARGO_TARGET_DIR),target))
DEBUG_ASX := $(TARGET_DIR)/debug/asx
RELEASE_ASX := $(TARGET_DIR)/release/asx
# Node 24, asc and the linters come from package.json. npm itself runs on the system's Node.
WITH_NODE := env PATH="$(CURDIR)/node_modules/.bin:$(PATH)"

.PHONY: build demo test lint docs bench

# The release binary.
build:
	@tools/setup.sh build
	cargo build --locked --release
	@echo "Built $(RELEASE_ASX)"

# One program through asx and asc: both results, and both times.
demo:
	@tools/setup.sh demo
	cargo build --locked --workspace
	$(WITH_NODE) "$(DEBUG_ASX)" bench bench/programs/blur.ts -O3 --against asc --invoke run 1

test:
	@tools/setup.sh test
	$(WITH_NODE) cargo test --locked --workspace --no-fail-fast
	$(WITH_NODE) ASX="$(DEBUG_ASX)" node --test "tests/**/*.test.mjs"
	$(WITH_NODE) node tools/generate.ts --check

lint:
	@tools/setup.sh lint
	cargo fmt --all --check
	cargo clippy --locked --workspace --all-targets -- -D warnings
	$(WITH_NODE) eslint --max-warnings 0
	$(WITH_NODE) tsc --project tsconfig.json
	$(WITH_NODE) tsc --project tsconfig.embedded.json
	$(WITH_NODE) tsc --project typings/tsconfig.json
	shellcheck .ci/run tools/*.sh

# The benchmark suite. `make bench BENCH=--help` lists its modes.
bench: build
	@tools/setup.sh bench
	$(WITH_NODE) node bench/suite.ts --asx "$(RELEASE_ASX)" $(BENCH)

# The generated parts of docs/ir.md and docs/passes.md.
docs:
	@tools/setup.sh build
	ASX_WRITE_DOCS=1 cargo test --locked --workspace --test workbench generated_pages
