#!/usr/bin/env bash
# Tests the C library without R: under sanitizers with each FFT, and then as installed.
source "$(dirname "$0")/common.sh"
scratch=${1:-$PWD/build}

build() {
  local folder=$scratch/$1
  shift
  cmake -S . -B "$folder" "$@" > /dev/null
  cmake --build "$folder" > /dev/null
}

for fftw in ON OFF; do
  build "sanitized-$fftw" -DOD_WITH_FFTW=$fftw -DCMAKE_BUILD_TYPE=None \
    -DCMAKE_C_FLAGS='-O1 -g -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all'
  $(fixed_addresses) ctest --test-dir "$scratch/sanitized-$fftw" --output-on-failure -j 2
done

prefix=$scratch/installed
build release -DOD_BUILD_TESTS=OFF -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_INSTALL_LIBDIR=lib
cmake --install "$scratch/release" > /dev/null
cc examples/fit.c $(PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config --cflags --libs overdiff) \
  -o "$scratch/fit"
tail -n +2 tests/testthat/reference/series.csv | cut -d, -f1 |
  LD_LIBRARY_PATH=$prefix/lib "$scratch/fit" | grep -E '^d = -0\.[678].* under the bound 0\.5' # drawn with d = -0.7

echo "A program compiled against the first release's header runs on this library"
cc tests/c/test_released.c -Itests/c/released -L"$prefix/lib" -l:liboverdiff.so.0 -lm -o "$scratch/released"
LD_LIBRARY_PATH=$prefix/lib "$scratch/released"

echo "The library exports what R shares with other packages, and nothing else"
diff <(nm -D --defined-only "$prefix/lib/liboverdiff.so" | awk '$2 == "T" { print $3 }' | sort) \
  <(sed -n 's/^ *SHARE(\(.*\));/\1/p' src/init.c | sort)
