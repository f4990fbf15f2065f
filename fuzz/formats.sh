#!/usr/bin/env bash
# Fuzz the readers of hypergraph files, JOBS at a time:  fuzz/formats.sh [SECONDS [TARGET...]]
# Needs Linux, and a python with hyperdeg's dependencies and atheris. All that it makes is in target/fuzz.
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=${1:-600}
targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] || targets=(core edge_list matrix incidences nets metis alist mtx json lists simplices npy manifest
    directed parts tns cnf gmt counts konect lfr foreign)
work=$PWD/target/fuzz

# A copy of the package whose Rust reports its coverage to libFuzzer, and panics on overflow.
coverage=(level=4 inline-8bit-counters pc-table trace-compares)
host=$(rustc -vV | sed -n 's/^host: //p')
PYO3_BUILD_EXTENSION_MODULE=1 CARGO_PROFILE_RELEASE_LTO=false \
    RUSTFLAGS="-Coverflow-checks -Cpasses=sancov-module ${coverage[*]/#/-Cllvm-args=-sanitizer-coverage-}" \
    cargo build --quiet --release --lib --features python --target "$host" --target-dir "$work"
rm -rf "$work/python" && cp -r python "$work/python"
cp --remove-destination "$work/$host/release/libhyperdeg.so" "$work/python/hyperdeg/_core.abi3.so"

libfuzzer=$(python -c 'import atheris; print(atheris.path())')/ubsan_with_fuzzer.so
printf '%s\n' "${targets[@]}" | xargs -P "${JOBS:-1}" -I{} \
    env LD_PRELOAD="$libfuzzer" PYTHONPATH="$work/python" python fuzz/formats.py {} "$work/corpus/{}" \
    -max_total_time="$seconds" -timeout=20 -rss_limit_mb=2048 -max_len=4096 -artifact_prefix="$work/{}-"
