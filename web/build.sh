#!/usr/bin/env bash
# Builds the explorer as a web page: a folder of static files that any host can serve, from any path.
set -euo pipefail

if [ $# -ne 1 ] || [[ $1 == -* ]]; then
    echo "usage: web/build.sh OUTDIR" >&2
    exit 2
fi
lacks() {
    echo "error: $1" >&2
    exit 1
}
platform=wasm32-unknown-unknown
command -v cargo >/dev/null || lacks "cargo is not on the PATH; install Rust first"
[ -d "$(rustc --print target-libdir --target $platform)" ] ||
    lacks "Rust's standard library for the web is missing; add it with: rustup target add $platform"

mkdir -p "$1"
out=$(cd "$1" && pwd)
cd "$(dirname "$0")/.."
[ "$out" != "$PWD/web" ] || lacks "the page's sources are in $out; choose another folder"
target=${CARGO_TARGET_DIR:-target}

# The tool must have the very version of the library. Our own copy replaces none that the user has.
version=$(grep -A1 '^name = "wasm-bindgen"$' Cargo.lock | sed -n 's/^version = "\(.*\)"/\1/p')
PATH=$target/web-tools/bin:$PATH
if [ "$(wasm-bindgen --version 2>/dev/null)" != "wasm-bindgen $version" ]; then
    command -v cc >/dev/null || lacks "building wasm-bindgen-cli needs a C compiler, and cc is not on the PATH"
    # Unoptimised, it builds in a third of the time and still takes seconds to run.
    cargo install wasm-bindgen-cli --version "$version" --bin wasm-bindgen --debug --force --root "$target/web-tools"
fi

# Vector instructions, which every browser has had since 2023.
RUSTFLAGS="${RUSTFLAGS:-} -C target-feature=+simd128" \
    cargo build --locked --profile web --target $platform --bin mfng-explorer

staging=$(mktemp -d)
trap 'rm -rf "$staging"' EXIT
wasm-bindgen --target web --no-typescript --remove-name-section --remove-producers-section \
    --out-name explorer --out-dir "$staging" "$target/$platform/web/mfng-explorer.wasm"
cp web/*.js "$staging"

# Named by its content, so that no cache can mix the files of two versions.
folder=explorer-$(cat "$staging"/*.{js,wasm} | cksum | cut -d' ' -f1)
rm -rf "$out"/explorer-[0-9]*/
mkdir "$out/$folder"
cp -R "$staging"/* "$out/$folder"
bytes=$(wc -c <"$staging/explorer_bg.wasm")
sed "s/@FOLDER@/$folder/; s/@BYTES@/${bytes// /}/" web/index.html >"$out/index.html"
cat LICENSE-MIT assets/fonts/LICENSE-*.txt >"$out/licences.txt"

echo "Wrote the page to $out: $(($(cat "$out/index.html" "$staging"/*.{js,wasm} | gzip -c | wc -c) / 1000)) kB gzipped."
