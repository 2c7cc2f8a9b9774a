# Each target first installs what it needs and is missing. All honour CARGO_TARGET_DIR.

TARGET_DIR := $(abspath $(or $(CARGO_TARGET_DIR),target))
DEBUG_ASX := $(TARGET_DIR)/debug/asx
RELEASE_ASX := $(TARGET_DIR)/release/asx
# Naming a test gives the dependencies the features that they have in `make test`, so that neither rebuilds the other.
BUILD_DEBUG_ASX := cargo build --locked --workspace --bin asx --test cli
# Node 24, asc and the linters come from package.json. npm itself runs on the system's Node.
WITH_NODE := env PATH="$(CURDIR)/node_modules/.bin:$(PATH)"

.PHONY: build dist demo test lint docs bench fuzz fuzz-parsers verify-rules verify-ranges

# The release binary.
build:
	@tools/setup.sh build
	cargo build --locked --release
	@echo "Built $(RELEASE_ASX)"

# The npm package, in dist/.
dist: build
	@tools/setup.sh demo
	$(WITH_NODE) node tools/dist.ts "$(RELEASE_ASX)"

# One program through asx and asc: both results, and both times.
demo:
	@tools/setup.sh demo
	$(BUILD_DEBUG_ASX)
	$(WITH_NODE) "$(DEBUG_ASX)" bench bench/programs/blur.ts -O3 --against asc --invoke run 1

test:
	@tools/setup.sh test
	$(WITH_NODE) cargo test --locked --workspace --no-fail-fast
	$(WITH_NODE) ASX="$(DEBUG_ASX)" node --test "tests/**/*.test.mjs"
	$(WITH_NODE) node tools/generate.ts --check

lint:
	@tools/setup.sh lint
	cargo fmt --all --check
	cargo clippy --locked --workspace --all-targets --features asx-fuzz/libfuzzer -- -D warnings
	$(WITH_NODE) eslint --max-warnings 0
	$(WITH_NODE) tsc --project tsconfig.json
	$(WITH_NODE) tsc --project tsconfig.embedded.json
	$(WITH_NODE) tsc --project typings/tsconfig.json
	shellcheck .ci/run tools/*.sh fuzz/*.sh

# The benchmark suite. `make bench BENCH=--help` lists its modes.
bench: build
	@tools/setup.sh bench
	$(WITH_NODE) node bench/suite.ts --asx "$(RELEASE_ASX)" $(BENCH)

FUZZ_SECONDS ?= 60
FUZZ_SEED ?= $(shell date +%s)000

# Generated programs, run in every way and compared. `make fuzz FUZZ=--help` lists more options.
fuzz:
	@tools/setup.sh demo
	cargo build --locked --release --workspace
	@"$(TARGET_DIR)/release/asx-fuzz" run --seconds $(FUZZ_SECONDS) --seed $(FUZZ_SEED) --findings "$(TARGET_DIR)/fuzz" $(FUZZ)

# Coverage-guided fuzzing, for FUZZ_SECONDS on each parser or on those in PARSERS.
fuzz-parsers:
	@tools/setup.sh build
	fuzz/parsers.sh $(FUZZ_SECONDS) $$(($(FUZZ_SEED) % 2147483647)) $(PARSERS)

# The generated parts of docs/ir.md and docs/passes.md.
docs:
	@tools/setup.sh build
	ASX_WRITE_DOCS=1 cargo test --locked --workspace --test workbench generated_pages

# Proves every shipped rewrite rule with z3, at each of its types.
verify-rules:
	@tools/setup.sh rules
	$(BUILD_DEBUG_ASX)
	"$(DEBUG_ASX)" opt --verify-rules

# The range analysis on every pair of 8-bit intervals. It takes about ten minutes.
verify-ranges:
	@tools/setup.sh build
	cargo test --locked --release --package asx-passes --test intervals -- --ignored
