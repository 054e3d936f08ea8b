#!/usr/bin/env bash
# Builds the web site in build/site. pkgdown renders only the pages at the top of a package, so it
# works on a copy that has those of docs/ there.
source "$(dirname "$0")/common.sh"

need_compilers
need_debian pandoc
need_r pkgdown
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
git ls-files -z | xargs -0 cp --parents -t "$scratch"
(
  cd "$scratch"
  mkdir -p pkgdown/assets
  mv docs/*.md .
  mv docs/*.png pkgdown/assets
  # The sources are not on the site, so a link to one becomes its text.
  sed -i -E 's#\]\((docs|\.\.)/#](#g; s#\[([^]]*)\]\((inst|examples)/[^)]*\)#`\1`#g' ./*.md
  sed -i -E 's|\(NEWS\.md\)|(news/index.html)|; s|\.md#|.html#|g' ./*.md
  Rscript -e 'options(pkgdown.internet = FALSE); pkgdown::build_site(preview = FALSE)'
)
mkdir -p build
rm -rf build/site
mv "$scratch/build/site" build/site
