#!/usr/bin/env bash
# Stands in for rustc on the project's own crates, and adds the counters that guide libFuzzer to those that read input.
# They also get the assertions and overflow checks that a release build lacks.
set -euo pipefail

case ${CARGO_CRATE_NAME:-} in
  asx | asx_frontend | asx_ir | asx_passes | asx_syntax)
    exec "$@" -Copt-level=1 -Cdebug-assertions=on \
      -Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-{level=3,inline-8bit-counters,pc-table}
    ;;
  *) exec "$@" ;;
esac
