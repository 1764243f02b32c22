# Installs what the other scripts need. Sourced by them; leaves the shell in the project's root.
# shellcheck shell=bash

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

readonly CACHE="${ULE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/ule-workbench}"
readonly TRUNK_VERSION=0.21.14
readonly WASM=wasm32-unknown-unknown
export PATH="$CACHE/tools/bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"

say() { printf '==> %s\n' "$*" >&2; }
die() { printf 'error: %s\n' "$*" >&2; exit 1; }
have() { command -v "$1" >/dev/null 2>&1; }

if [ -d "${ULE_DATA:-../shared/data}" ]; then
  ULE_DATA=$(cd "${ULE_DATA:-../shared/data}" && pwd)
  export ULE_DATA
elif [ -n "${ULE_DATA:-}" ]; then
  die "ULE_DATA is $ULE_DATA, which is not a folder"
fi

# agrees QUESTION: anything but a yes is a no.
agrees() {
  local answer
  read -r -p "$1 [y/N] " answer && [[ $answer =~ ^[Yy]([Ee][Ss])?$ ]]
}

# install_packages WHAT PACKAGE...: installs Debian packages, or names them where it cannot.
install_packages() {
  local what=$1 run=(env DEBIAN_FRONTEND=noninteractive)
  shift
  local advice="$what is missing. Install it (on Debian: apt-get install $*) and run this again."
  have apt-get || die "$advice"
  if [ "$(id -u)" -ne 0 ]; then
    have sudo || die "$advice"
    if [ -t 0 ]; then
      agrees "$what is missing. Run 'sudo apt-get install $*'?" || die "$advice"
      run=(sudo "${run[@]}")
    else
      run=(sudo -n "${run[@]}")
    fi
  fi
  say "Installing $what: $*"
  "${run[@]}" apt-get update -qq >&2 || say "The package lists could not be refreshed"
  "${run[@]}" apt-get install -y -qq --no-install-recommends "$@" >&2 || die "$advice"
}

# need COMMAND PACKAGE...
need() {
  local command=$1
  shift
  have "$command" || install_packages "$command" "$@"
}

need_rust() {
  have cargo || die "cargo is missing. Install Rust 1.88 or later, then run this again."
  need cc build-essential
}

# need_component SUBCOMMAND COMPONENT
need_component() {
  cargo "$1" --version >/dev/null 2>&1 && return
  say "Installing $2"
  rustup component add "$2" || die "$2 is missing. Install it for your Rust toolchain."
}

# The name that releases give to this kind of machine. Fails for one that they leave out.
platform() {
  case "$(uname -s) $(uname -m)" in
    "Linux x86_64" | "Linux aarch64") echo "$(uname -m)-unknown-linux-musl" ;;
    "Darwin x86_64") echo x86_64-apple-darwin ;;
    "Darwin arm64") echo aarch64-apple-darwin ;;
    *) return 1 ;;
  esac
}

# fetch_tool COMMAND ARCHIVE: takes a program out of its makers' release, into the cache.
fetch_tool() (
  local command=$1 archive=$2 work
  have curl && platform >/dev/null || return 1
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
  curl -fsL --connect-timeout 10 --max-time 300 "${ULE_RELEASES:-https://github.com}/$archive" | tar -xzf - -C "$work" 2>/dev/null &&
    mkdir -p "$CACHE/tools/bin" &&
    mv "$(find "$work" -type f -name "$command")" "$CACHE/tools/bin/"
)

has_version() { hash -r && [ "$("$1" --version 2>/dev/null | cut -d' ' -f2)" = "$2" ]; }

# need_tool COMMAND VERSION ARCHIVE CRATE [FLAG...]: a Rust tool, prebuilt if it can be had, or else from source.
need_tool() {
  local command=$1 version=$2 archive=$3 crate=$4
  shift 4
  has_version "$command" "$version" && return
  say "Installing $crate $version into $CACHE/tools"
  fetch_tool "$command" "$archive" && has_version "$command" "$version" && return
  say "No prebuilt $command could be had, so it is built from source (a few minutes, once)"
  CARGO_PROFILE_DEV_DEBUG=false cargo install --debug --force --root "$CACHE/tools" --version "$version" --bin "$command" "$@" "$crate"
}

has_wasm_target() {
  compgen -G "$(rustc --print target-libdir --target "$WASM")/libstd-*.rlib" >/dev/null
}

add_wasm_target() {
  have rustup || return 1
  say "Installing the $WASM target with rustup"
  if have timeout; then timeout 90 rustup target add "$WASM"; else rustup target add "$WASM"; fi
}

# Builds the wasm32 standard library from the sources of Debian's rustc-web.
build_sysroot() {
  local sysroot=$1 work
  say "Building the $WASM standard library into $sysroot (about two minutes, once)"
  work=$(mktemp -d)
  mkdir "$work/src" "$work/lib"
  echo '#![no_std]' >"$work/src/lib.rs"
  printf '[package]\nname = "empty"\nversion = "0.0.0"\nedition = "2021"\n[profile.release]\npanic = "abort"\n' \
    >"$work/Cargo.toml"
  (
    cd "$work"
    RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR="$work/target" \
      RUSTFLAGS="-Cembed-bitcode=yes -Zforce-unstable-if-unmarked" \
      /usr/bin/cargo build --release --target "$WASM" -Zbuild-std=std,panic_abort
  )
  cp "$work/target/$WASM/release/deps/"*.{rlib,rmeta} "$work/lib"
  rm "$work/lib/libempty-"*
  mkdir -p "$sysroot/lib/rustlib/$WASM"
  mv "$work/lib" "$sysroot/lib/rustlib/$WASM/lib"
  rm -rf "$work"
}

debian_sysroot() { echo "$CACHE/sysroot-$(/usr/bin/rustc --version 2>/dev/null | cut -d' ' -f2)"; }

# For machines that reach package registries but not rustup's downloads.
use_debian_compiler() {
  local packages=(rustc-web cargo-web rust-web-src lld-22)
  dpkg -s "${packages[@]}" >/dev/null 2>&1 ||
    install_packages "Rust's $WASM target (rustup target add $WASM)" "${packages[@]}"
  [ -d "$(debian_sysroot)/lib/rustlib/$WASM/lib" ] || build_sysroot "$(debian_sysroot)"
  export RUSTC=/usr/bin/rustc CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22
  WASM_FLAGS+=(--sysroot "$(debian_sysroot)")
}

# Runs Trunk with a compiler for wasm32, in a subshell so that native builds keep the default one.
run_trunk() (
  need_rust
  need_node_packages
  local bindgen machine
  bindgen=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)
  machine=$(platform) || true
  need_tool trunk "$TRUNK_VERSION" "trunk-rs/trunk/releases/download/v$TRUNK_VERSION/trunk-$machine.tar.gz" trunk --locked
  need_tool wasm-bindgen "$bindgen" \
    "wasm-bindgen/wasm-bindgen/releases/download/$bindgen/wasm-bindgen-$bindgen-$machine.tar.gz" wasm-bindgen-cli
  # Leptos's type-erased views build several times faster, and make a smaller page.
  WASM_FLAGS=(--cfg erase_components)
  # wasm-bindgen reads this section, which stripping would remove.
  WASM_FLAGS+=(-C link-arg=--keep-section=target_features)
  # A panic names its source file, and a visitor has no use for the builder's folders.
  WASM_FLAGS+=(--remap-path-prefix "$HOME=~" --remap-path-prefix "${CARGO_HOME:-$HOME/.cargo}/registry/src=crates")
  if ! has_wasm_target; then
    if [ -d "$(debian_sysroot)" ] || ! add_wasm_target; then use_debian_compiler; fi
  fi
  # This form of RUSTFLAGS allows spaces in paths.
  CARGO_ENCODED_RUSTFLAGS=$(IFS=$'\x1f' && echo "${WASM_FLAGS[*]}")
  export CARGO_ENCODED_RUSTFLAGS CARGO_TARGET_DIR="$CACHE/page-target"
  # Trunk's --offline keeps it from downloading helpers, and keeps cargo from fetching too.
  cargo fetch --locked --quiet
  # Trunk takes only true or false here.
  [ -z "${NO_COLOR:-}" ] || export NO_COLOR=true
  trunk "$@" --offline --locked --skip-version-check
)

need_node_packages() {
  need node nodejs
  need npm npm
  cmp -s package-lock.json node_modules/.installed-lock && return
  say "Installing the npm packages for the build and the browser tests"
  npm ci --no-audit --no-fund >&2
  cp package-lock.json node_modules/.installed-lock
}

# Exports CHROMIUM, the browser that tests and benchmarks drive.
need_browser() {
  local name
  need_node_packages
  for name in "${CHROMIUM:-}" chromium chromium-browser google-chrome \
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"; do
    if CHROMIUM=$(command -v "$name"); then
      export CHROMIUM
      return
    fi
  done
  install_packages "Chromium (or set CHROMIUM to its path)" chromium fonts-dejavu-core
  CHROMIUM=$(command -v chromium)
  export CHROMIUM
}

# Exports FIREFOX, for the test of the main job in a second browser.
need_firefox() {
  FIREFOX=$(command -v "${FIREFOX:-firefox-esr}" || command -v firefox) ||
    { install_packages "Firefox (or set FIREFOX to its path)" firefox-esr && FIREFOX=$(command -v firefox-esr); }
  export FIREFOX
}
