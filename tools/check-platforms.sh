#!/usr/bin/env bash
# Cross-compiles the C library and runs its tests, which include the reference likelihoods: for
# aarch64 Linux under qemu, and for 64-bit Windows under Wine. Needs Debian on x86-64.
# Usage: tools/check-platforms.sh [aarch64] [windows]
source "$(dirname "$0")/common.sh"

# Not in the tree: Wine keeps a link to /, which R CMD build would follow and copy.
scratch=${SCRATCH:-${XDG_CACHE_HOME:-$HOME/.cache}/overdiff/platforms}
mkdir -p "$scratch"

# Debian has no LAPACK for Windows, so both targets compile its source. apt gets lists of its own
# here, and the system's are left alone.
fetch_lapack() (
  [ ! -d "$scratch/lapack" ] || exit 0
  mkdir -p "$scratch"/apt/{lists/partial,parts,unpacked}
  cd "$scratch/apt"
  sed -n 's/^deb /deb-src /p' /etc/apt/sources.list > sources.list 2> /dev/null || true
  sed 's/^Types:.*/Types: deb-src/' /etc/apt/sources.list.d/debian.sources \
    > parts/debian.sources 2> /dev/null || true
  own=(-qq -o Dir::Etc::SourceList="$PWD/sources.list" -o Dir::Etc::SourceParts="$PWD/parts"
    -o Dir::State::Lists="$PWD/lists" -o Dir::Cache="$PWD")
  apt-get "${own[@]}" update
  apt-get "${own[@]}" source --download-only lapack > /dev/null
  tar -xf lapack_*.orig.tar.* -C unpacked --strip-components=1
  mv unpacked "$scratch/lapack"
)

# build_lapack TRIPLE COMPILER: the routines that the library names, and all that those call.
build_lapack() (
  wanted=$(grep -hoE '^(void|double|int) [a-z0-9]+_\(' $(core_sources) | sed -E 's/.* (.*)_\(/\1/')
  mkdir -p "$scratch/$1/lapack"
  cd "$scratch/$1/lapack"
  $2 -O2 -frecursive -c "$scratch"/lapack/SRC/la_{constants.f90,xisnan.F90}
  while [ -n "$wanted" ]; do
    for routine in $wanted; do
      [ -e "$routine.o" ] ||
        $2 -O2 -frecursive -c "$(find "$scratch"/lapack/{BLAS/SRC,SRC,INSTALL} -maxdepth 1 \
          -iregex ".*/$routine\.f\(90\)?" -print -quit)"
    done
    wanted=$("$1-nm" ./*.o | awk '$NF ~ /^[a-z][a-z0-9]*_$/ { if ($1 == "U") used[$NF]; else had[$NF] }
      END { for (name in used) if (!(name in had)) print substr(name, 1, length(name) - 1) }')
  done
  "$1-ar" rcs ../liblapack.a ./*.o
)

# check SYSTEM TRIPLE SUFFIX EMULATOR LIBRARIES
check() {
  local folder=$scratch/$2
  echo "== $2: $("$2-gcc$3" --version | head -n 1), under $("$4" --version | head -n 1)"
  build_lapack "$2" "$2-gfortran$3"
  cmake -S . -B "$folder/build" -DCMAKE_SYSTEM_NAME="$1" -DCMAKE_C_COMPILER="$2-gcc$3" \
    -DCMAKE_CROSSCOMPILING_EMULATOR="$4" -DBUILD_SHARED_LIBS=OFF -DCMAKE_BUILD_TYPE=None \
    -DCMAKE_C_FLAGS='-O2 -Wall -Wextra -Werror' -DCMAKE_EXE_LINKER_FLAGS=-static \
    -DLAPACK_LIBRARIES="$folder/liblapack.a;$5" > /dev/null
  cmake --build "$folder/build" > /dev/null
  ctest --test-dir "$folder/build" --output-on-failure
  grep ' agree' "$folder/build/Testing/Temporary/LastTest.log"
}

need_debian cmake make
fetch_lapack
[ $# -gt 0 ] || set -- aarch64 windows
for platform in "$@"; do
  case $platform in
    aarch64)
      need_debian gcc-aarch64-linux-gnu gfortran-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
      OVERDIFF_EMULATED=true check Linux aarch64-linux-gnu "" qemu-aarch64 -lgfortran
      ;;
    windows)
      need_debian gcc-mingw-w64-x86-64-posix gfortran-mingw-w64-x86-64-posix wine wine64
      export WINEPREFIX=$scratch/wine WINEDEBUG=-all
      check Windows x86_64-w64-mingw32 -posix wine '-lgfortran;-lquadmath'
      ;;
    *) echo "There is no platform $platform: give aarch64 or windows." >&2 && exit 1 ;;
  esac
done
