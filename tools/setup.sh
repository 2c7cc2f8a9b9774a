#!/usr/bin/env bash
# Installs what is missing for a purpose, and says so. On a system without apt it names what to install.
#
#   tools/setup.sh build|demo|test|lint|bench|rules...
set -euo pipefail
cd "$(dirname "$0")/.."

missing=()

# need PACKAGE COMMAND...: the Debian package is missing unless the command succeeds.
need() {
  local package=$1
  shift
  "$@" >/dev/null 2>&1 || [[ " ${missing[*]-} " == *" $package "* ]] || missing+=("$package")
}

any_command() {
  local name
  for name in "$@"; do command -v "$name" && return; done
  return 1
}

has_llvm() {
  local config
  for config in "${LLVM_SYS_221_PREFIX:-/usr/lib/llvm-22}/bin/llvm-config" llvm-config-22 llvm-config; do
    [[ $("$config" --version) == 22.* && -d $("$config" --includedir)/llvm-c ]] && return
  done
  return 1
}

# On other systems these come with LLVM or the C compiler.
has_debian_package() {
  ! command -v dpkg-query || [[ $(dpkg-query -W -f '${Status}' "$1") == *"ok installed" ]]
}

need_packages() {
  local package
  for package in "$@"; do need "$package" has_debian_package "$package"; done
}

install_missing() {
  if ! command -v apt-get >/dev/null; then
    echo "Install these, by whatever names your system gives them, and run this again: ${missing[*]}" >&2
    exit 1
  fi
  echo "Installing with apt-get: ${missing[*]}"
  local as_root=(env DEBIAN_FRONTEND=noninteractive)
  [[ $(id -u) == 0 ]] || as_root=(sudo "${as_root[@]}")
  # One unreachable source among the system's must not stop the installation.
  "${as_root[@]}" apt-get update -qq || echo "apt-get update reported errors; trying the installation all the same" >&2
  if ! "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null; then
    echo "Could not install: ${missing[*]}. If your release has no LLVM 22, add LLVM's own apt repository." >&2
    exit 1
  fi
}

if ! command -v cargo >/dev/null; then
  echo "asx needs Rust 1.95 or later. Install it with rustup, and run this again." >&2
  exit 1
fi
need build-essential any_command c++
need llvm-22-dev has_llvm
need lld-22 any_command "${ASX_WASM_LD:-wasm-ld-22}" /usr/lib/llvm-22/bin/wasm-ld
[[ -n ${LLVM_SYS_221_PREFIX:-} ]] || need_packages libpolly-22-dev libzstd-dev zlib1g-dev

uses_npm=false
for purpose in "$@"; do
  [[ $purpose == build || $purpose == rules ]] || uses_npm=true
  case $purpose in
    build | demo) ;;
    test)
      need z3 any_command z3
      need chromium any_command chromium chromium-browser google-chrome
      ;;
    rules) need z3 any_command z3 ;;
    lint) need shellcheck any_command shellcheck ;;
    bench)
      need clang-22 any_command clang-22
      need_packages wasi-libc libclang-rt-22-dev-wasm32
      ;;
    *)
      echo "usage: tools/setup.sh build|demo|test|lint|bench|rules..." >&2
      exit 1
      ;;
  esac
done
if $uses_npm; then need npm any_command npm; fi
[[ ${#missing[@]} == 0 ]] || install_missing

if $uses_npm && ! cmp -s package-lock.json node_modules/.installed; then
  echo "Installing with npm: Node 24, asc and the other packages in package.json"
  npm ci --no-audit --no-fund --loglevel=error
  cp package-lock.json node_modules/.installed
fi
