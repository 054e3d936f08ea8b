#!/usr/bin/env bash
# Fuzzes the C library's interface under sanitizers. Usage: tools/fuzz.sh [seconds] [libFuzzer flags]
source "$(dirname "$0")/common.sh"

need_debian clang libclang-rt-dev
mkdir -p build/fuzz/corpus
clang -O1 -g -fsanitize=fuzzer,address,undefined,float-cast-overflow -fno-sanitize-recover=all \
  -Isrc -Iinst/include $(core_sources) tests/c/fuzz.c -llapack -lblas -lm -pthread -o build/fuzz/fuzz
cd build/fuzz
$(fixed_addresses) ./fuzz corpus -max_total_time="${1:-600}" -max_len=160 -len_control=0 -timeout=20 "${@:2}"
