#!/usr/bin/env bash
# Runs every wrapper under gctorture(), and then the tests of the installed package under valgrind,
# which takes about an hour. Usage: tools/check-memory.sh [pattern of test files]
source "$(dirname "$0")/common.sh"

need_debian valgrind
Rscript tools/torture.R
cd tests
# Without NOT_CRAN the tests start no browser or cluster, which valgrind would not follow.
FILTER=${1:-.} R --vanilla --no-echo \
  -d 'valgrind --error-exitcode=1 --leak-check=full --show-leak-kinds=definite --errors-for-leak-kinds=definite' \
  -e 'testthat::test_check("overdiff", filter = Sys.getenv("FILTER"), reporter = "summary")'
