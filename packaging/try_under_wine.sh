#!/usr/bin/env bash
# Builds both programs for Windows, and uses them under Wine. Wine is not Windows, but it has its paths and file rules.
#
# Needs Xvfb, xdotool, ImageMagick, Wine and MinGW (on Debian: wine wine64 gcc-mingw-w64-x86-64-win32), and Rust's
# source (rustup component add rust-src). The Linux `mfng` to compare with is the argument.
set -euo pipefail
native=$(realpath "${1:?usage: try_under_wine.sh LINUX_MFNG}")
cd "$(dirname "$0")/.."
system=x86_64-pc-windows-gnu
RUSTC_BOOTSTRAP=1 cargo build --locked -Zbuild-std --target "$system"
programs=$(realpath "${CARGO_TARGET_DIR:-target}")/$system/debug
preset=$PWD/assets/presets/three_communities.json

scratch=$(mktemp -d)
Xvfb -noreset -displayfd 3 -screen 0 1440x960x24 3>"$scratch/display" 2>/dev/null &
server=$!
export WINEPREFIX=$scratch/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree=;mshtml=' LC_ALL=C.UTF-8
trap 'wineserver --kill || true; kill $server; rm -rf "$scratch"' EXIT
until [ -s "$scratch/display" ]; do sleep 0.1; done
DISPLAY=:$(cat "$scratch/display")
export DISPLAY
wineboot --init 2>/dev/null

# Rust takes its random numbers from a library that Wine 8 lacks.
random_library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
[ -e "$random_library" ] || x86_64-w64-mingw32-gcc -shared -x c -o "$random_library" - -ladvapi32 <<'C'
#include <windows.h>
BOOLEAN WINAPI SystemFunction036(PVOID bytes, ULONG count);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) { return SystemFunction036(bytes, count); }
C

# Runs a command until it succeeds, and gives up after a minute.
await() {
    for _ in $(seq 120); do "$@" 2>/dev/null && return || sleep 0.5; done
    echo "error: this never came true: $*" >&2
    exit 1
}

folder='Mes données'
cd "$WINEPREFIX/drive_c"
mkdir "$folder"
cp "$preset" "$folder/modèle 1.json"
model="C:\\$folder\\modèle 1.json"

for seed in 1 2; do
    wine "$programs/mfng.exe" sample "$model" --seed $seed -o "C:\\$folder\\graphe é.txt"
    "$native" sample "$preset" --seed $seed -o "$scratch/graph.txt"
    cmp "$folder/graphe é.txt" "$scratch/graph.txt"
done
echo "✓ A seed gives the same bytes as on Linux, also over an existing file."

wine "$programs/mfng.exe" fit --degrees 'exp(-ln(d/30)^2/0.4)/d' --range 5..120 --free --steps 3000 --json -o "$model" \
    >"$scratch/fit.json"
grep -q '"verdict": "close"' "$scratch/fit.json"
echo "✓ A fit ends close."

autosave=$(find . -type d -path '*AppData/Local' | head -1)/mfng/session-1.json
wine "$programs/mfng-explorer.exe" "$model" 2>/dev/null &
disown
await grep -q 'modèle 1.json' "$autosave"
xdotool search --sync --onlyvisible --name 'mfng$' windowfocus sleep 2 key ctrl+r
await grep -q '"is_unsaved": true' "$autosave"
echo "✓ The window opens a file, and keeps an edit in its autosave."

cp "$folder/modèle 1.json" "$scratch/before.json"
xdotool key ctrl+s
await grep -q '"is_unsaved": false' "$autosave"
if cmp --silent "$folder/modèle 1.json" "$scratch/before.json"; then echo "error: nothing was saved" >&2 && exit 1; fi
echo "✓ It saves over the file."

xdotool key F5
await grep -q '"is_unsaved": true' "$autosave"
sleep 5
import -window root "$programs/under_wine.png"
echo "✓ It anneals. Look at $programs/under_wine.png"
