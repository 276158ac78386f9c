#!/usr/bin/env bash
# Builds both programs for this machine, tries them, and packs them with the manual into the folder that is named.
set -euo pipefail
mkdir -p "${1:?usage: archive.sh FOLDER}"
output=$(cd "$1" && pwd)
cd "$(dirname "$0")/.."
cargo build --locked --release
built=${CARGO_TARGET_DIR:-target}/release
system=$(rustc -vV | sed -n 's/^host: //p')
case $system in *windows*) suffix=.exe ;; *) suffix= ;; esac
name=mfng-$("$built/mfng$suffix" --version | cut -d ' ' -f 2)-$system

scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
mkdir -p "$scratch/$name/font-licences"
cp -R "$built/mfng$suffix" "$built/mfng-explorer$suffix" README.md LICENSE-* docs screenshots "$scratch/$name"
cp assets/fonts/*LICENSE* "$scratch/$name/font-licences"
"$scratch/$name/mfng$suffix" figure degree assets/presets/three_communities.json --samples 2 -o "$scratch/trial.png"

cd "$scratch"
if [ -n "$suffix" ]; then
    7z a -bso0 "$output/$name.zip" "$name"
else
    tar -czf "$output/$name.tar.gz" "$name"
fi
ls "$output/$name".*
