#!/usr/bin/env bash
# Tests the C library without R. Usage: tools/test-c.sh [folder [build...]]
#   sanitized         under sanitizers
#   installed         optimised, and then as other programs find it
#   installed-other   the same with portable loops and no threads
source "$(dirname "$0")/common.sh"
scratch=${1:-$PWD/build}
builds=${*:2}

# build_and_test NAME CMAKE_FLAG...
build_and_test() {
  cmake -S . -B "$scratch/$1" "${@:2}" > /dev/null
  cmake --build "$scratch/$1" > /dev/null
  $(fixed_addresses) ctest --test-dir "$scratch/$1" --output-on-failure --no-tests=error -j "$cores" |
    sed '/^ *Start /d'
}

sanitized() {
  build_and_test "$@" -DCMAKE_BUILD_TYPE=None \
    -DCMAKE_C_FLAGS='-O1 -g -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all'
  tools/check-circles.sh "$scratch/$1"
}

installed() {
  local prefix=$scratch/$1/prefix exported
  build_and_test "$@" -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_INSTALL_LIBDIR=lib
  cmake --install "$scratch/$1" > /dev/null
  example() {
    cc "examples/$1.c" $(PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config --cflags --libs overdiff) \
      -o "$prefix/$1"
    tail -n +2 tests/testthat/reference/series.csv | cut -d, -f1 | LD_LIBRARY_PATH=$prefix/lib "$prefix/$1"
  }
  example fit | grep -E '^d = -0\.[678].* under the bound 0\.5' # drawn with d = -0.7
  example forecast | grep -E '^Step 5: (9\.9|10\.0).* from 7\..* to 12\.' # and a mean of 10

  echo "The library exports what R shares with other packages, and nothing else"
  exported=$(nm -D --defined-only "$prefix/lib/liboverdiff.so" | awk '$2 == "T" { print $3 }' | sort)
  diff <(echo "$exported") <(sed -n 's/^ *SHARE(\(.*\));/\1/p' src/init.c | sort)
}

for build in ${builds:-sanitized installed installed-other}; do
  case $build in
    sanitized) sanitized "$build" ;;
    installed) installed "$build" ;;
    installed-other) installed "$build" -DOD_WITH_THREADS=OFF -DCMAKE_C_FLAGS=-DOD_PORTABLE ;;
    *) echo "There is no build $build." >&2 && exit 2 ;;
  esac
done
