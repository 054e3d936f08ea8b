# Runs checks as timed steps, and counts their results. Shared by test.sh and check-builds.sh.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

scratch=$(mktemp -d)
touch "$scratch/counts"
trap finish EXIT
export NOT_CRAN=true EXPECT_BROWSER=true LANG=C.UTF-8 TZ=UTC
export TESTTHAT_PARALLEL=true TESTTHAT_CPUS=2 # the most that R CMD check allows

# fabletools and chromote need a newer rlang, and more, than Debian's, so they have their own library.
cran=${XDG_CACHE_HOME:-$HOME/.cache}/overdiff/cran

need_test_tools() {
  local suggested
  need_compilers
  need_debian ccache clang clang-format clang-tidy libclang-rt-dev cmake pandoc qpdf devscripts \
    chromium libssl-dev pkg-config zip
  suggested=$(Rscript -e 'cat(trimws(sub("[(].*", "", strsplit(read.dcf("DESCRIPTION", "Suggests"), ",")[[1]])))')
  need_r lintr lubridate tidyr cpp11 curl zip \
    $(printf '%s\n' $suggested | grep -vxE 'chromote|fabletools|tsibble')
  # R installs the package in a new folder each time, and ccache lets those share one compilation.
  export PATH=/usr/lib/ccache:$PATH CCACHE_NOHASHDIR=true
}

# step TITLE COMMAND...: runs the command, and shows its output when it ends. A failure is counted
# and does not end the script. Never call this in a condition, where bash would ignore `set -e`.
step() {
  local log status real user system verdict=ok TIMEFORMAT='%0R %0U %0S'
  log=$(mktemp "$scratch/log.XXXXXX")
  set +e
  # In a shell of its own, or the time would take in any other job that ended meanwhile.
  (time { (set -e; "${@:2}") > "$log" 2>&1; }) 2> "$log.time"
  status=$?
  set -e
  read -r real user system < <(tail -n 1 "$log.time")
  [ $status = 0 ] || verdict=FAILED
  echo "== $1: $verdict (${real}s, $((user + system))s of CPU)" | cat - "$log"
  # testthat counts expectations and ctest programs. Any other step counts as one.
  awk -v status=$status '
    /^ *\[ FAIL [0-9]+ .* PASS [0-9]+ \]/ { r_failed = $3; r_passed = $(NF - 1) }
    /tests failed out of/ { failed += $4; passed += $NF - $4 }
    END {
      passed += r_passed; failed += r_failed
      if (status != 0 && failed == 0) failed = 1
      print (passed + failed == 0 ? 1 : passed), failed
    }' "$log" >> "$scratch/counts"
}

all_passed() {
  awk '$2 > 0 { exit 1 }' "$scratch/counts"
}

finish() {
  local status=$?
  if [ $status != 0 ] && all_passed; then echo 0 1 >> "$scratch/counts"; fi
  all_passed || status=1
  awk '{ passed += $1; failed += $2 } END { printf "%d passed, %d failed\n", passed, failed }' \
    "$scratch/counts"
  rm -rf "$scratch"
  exit $status
}

# Shows a command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || { echo "$output" && return 1; }
}

# install_package [FLAG...]: installs the package without its vignettes, in $scratch/library.
install_package() {
  mkdir "$scratch/library" "$scratch/source"
  quietly build_tarball "$scratch/source" --no-build-vignettes
  tar -xzf "$scratch"/source/overdiff_*.tar.gz -C "$scratch/source"
  quietly R CMD INSTALL -l "$scratch/library" "$@" "$scratch"/source/overdiff_*.tar.gz
}

# with_library FOLDER COMMAND...: runs the command with those R packages in front.
with_library() {
  R_LIBS=$1${R_LIBS:+:$R_LIBS} "${@:2}"
}

# test_package: runs the R tests on what install_package installed.
test_package() {
  cd "$scratch/source/overdiff/tests"
  with_library "$scratch/library" Rscript testthat.R
}

# check_package [FLAG...]: runs R CMD check on the tarball in $scratch. A note is a failure.
check_package() {
  local results=$scratch/overdiff.Rcheck
  # The first two need the network.
  export _R_CHECK_CRAN_INCOMING_=false _R_CHECK_SYSTEM_CLOCK_=false _R_CHECK_TESTS_NLINES_=0
  # Otherwise the package's size would be mostly debugging symbols.
  export _R_SHLIB_STRIP_=true R_STRIP_SHARED_LIB='strip --strip-debug'
  with_library "$cran" \
    R CMD check --as-cran --no-manual "$@" -o "$scratch" "$scratch"/overdiff_*.tar.gz
  [ ! -d "$results/tests" ] || sed -n '/^\[ FAIL/,/^>/p' "$results/tests/testthat.Rout"
  grep -qx 'Status: OK' "$results/00check.log"
}
