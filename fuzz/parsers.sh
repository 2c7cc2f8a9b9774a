#!/usr/bin/env bash
# Fuzzes each parser with libFuzzer, starting from the project's tests. It fails on a panic, on an input that takes
# 20 seconds and on 2 GiB of memory, and names the file that holds the input.
#
#   fuzz/parsers.sh SECONDS SEED [source|checker|ir|rules|config...]
set -euo pipefail
cd "$(dirname "$0")/.."

seconds=$1 seed=$2 folder=${CARGO_TARGET_DIR:-$PWD/target}
shift 2
[[ $# -gt 0 ]] || set -- source checker ir rules config

cargo build --locked --release --workspace --bin asx-fuzz
RUSTC_WORKSPACE_WRAPPER=$PWD/fuzz/instrument.sh \
  cargo build --locked --release --workspace --bin asx-fuzz-parsers --features asx-fuzz/link-libfuzzer

# The compiler runs on a stack of 1 GiB.
ulimit -s 1048576 2>/dev/null || ulimit -s hard
for target in "$@"; do
  corpus=$folder/fuzz/$target
  "$folder/release/asx-fuzz" seeds "$target" "$corpus"
  ASX_FUZZ_TARGET=$target "$folder/release/asx-fuzz-parsers" "$corpus" -artifact_prefix="$corpus-" -seed="$seed" \
    -max_total_time="$seconds" -max_len=2048 -timeout=20 -rss_limit_mb=2048 -verbosity=0 -print_final_stats=1
done
