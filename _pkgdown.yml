# tools/build-site.sh builds the site, with the pages of docs/ in it.
destination: build/site

template:
  bootstrap: 5

# The papers' vignettes give their device an argument that ragg's lacks.
figures:
  dev: grDevices::png

navbar:
  structure:
    left: [intro, reference, articles, evidence, methods, news]
  components:
    evidence: {text: Evidence, href: evidence.html}
    methods: {text: Methods, href: methods.html}

reference:
- title: Start here
  contents: [overdiff-package, explore_arfima]
- title: Get a series in
  contents: [read_series, overdiff_input, overdiff_uneven, series_a]
- title: Fit a model
  contents: [fit_arfima, auto_arfima, bayes_arfima, arfima_control]
- title: Add to the model
  contents: [overdiff_cycles, overdiff_events, overdiff_errors, overdiff_measured]
- title: Ask about the memory
  contents: [overdiff_fit, confint.overdiff_fit, hurst, impulse_response, profile.overdiff_fit]
- title: Check and compare fits
  contents:
  - overdiff_plots
  - overdiff_warnings
  - residuals.overdiff_fit
  - arfima_periodogram
  - anova.overdiff_fit
- title: Forecast and simulate
  contents: [predict.overdiff_fit, roll_arfima, refit_arfima, overdiff_forecast]
- title: Fit several series
  contents: [fit_arfima_each, fit_arfima_joint, overdiff_joint]
- title: Study models and estimators
  contents: [arfima_acvf, estimate_d, study_arfima]

articles:
- title: Worked examples
  navbar: ~
  contents: [overdiff, hurst, measured, volatility, joint]
- title: The papers, figure by figure
  navbar: The papers
  contents: [likelihoods, simulations, applications, invariance]
