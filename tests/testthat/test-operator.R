test_that("every engine gives the dense likelihood of random measured series", {
  set.seed(1)
  errors <- replicate(as.integer(Sys.getenv("OVERDIFF_CASES", 40)), {
    case <- random_measured()
    m <- sums_of(case$model) + sample(0:1, 1)
    method <- sample(c("exact", "reml"), 1)
    degrees <- setdiff(0:1, seq_len(m) - 1)
    terms <- outer(seq_along(case$y) - 1, degrees, choose)
    dense <- measured_loglik(
      case$y, case$model, case$weights %||% 1, terms, m = m, reml = method == "reml"
    )
    max(abs(dense - vapply(engines_for(case), function(engine) {
      c(loglik_of(case, engine = engine, d_max = m + 0.5, method = method, trend = "linear"))
    }, 0)))
  })
  expect_lt(max(errors), 1e-8)
})

test_that("the predictive likelihood of a measured series is the whole less its prefix", {
  set.seed(2)
  errors <- replicate(10, {
    case <- random_measured(60)
    k <- max(1, sums_of(case$model))
    prefix <- seq_len(which(!is.na(case$y))[4])
    weights <- rep_len(case$weights %||% 1, 60)
    parts <- lapply(list(seq_len(60), prefix), function(rows) {
      system <- dense_system(case$y[rows], case$model, weights[rows], m = k)
      r <- abs(diag(system$r))
      c(r[length(r)]^2, system$logdet + 2 * sum(log(r[-length(r)])))
    })
    left <- parts[[1]] - parts[[2]]
    count <- sum(!is.na(case$y)) - 4
    dense <- -(count * (log(2 * pi * left[1] / count) + 1) + left[2]) / 2
    abs(dense - loglik_of(case, method = "predictive", d_max = 4.5))
  })
  expect_lt(max(errors), 1e-8)
})

test_that("the state engine keeps its digits in a long series", {
  set.seed(3)
  for (d in c(-0.7, 0.3, 0.4999, 1.4)) {
    y <- replace(sim_arfima(20000, d, 0.9, 0.4), c(7, 9000:9003), NA)
    loglik <- function(engine) arfima_loglik(y, d, 0.9, 0.4, engine = engine)
    expect_near(loglik("state"), loglik("fast"), 1e-8)
  }
})

test_that("a block of gaps has the dense likelihood", {
  set.seed(7)
  errors <- replicate(as.integer(Sys.getenv("OVERDIFF_CASES", 30)), {
    model <- random_model()
    m <- sums_of(model) + sample(0:1, 1)
    y <- do.call(sim_arfima, c(200, model))
    y[c(2, 199, sample(3:198, 8), 90:93)] <- NA
    terms <- outer(0:199, setdiff(0:1, seq_len(m) - 1), choose)
    case <- list(y = y, model = model)
    ours <- loglik_of(case, d_max = m + 0.5, trend = "linear", method = "reml")
    abs(ours - dense_loglik(y, model$d, model$ar, model$ma, m = m, terms = terms, reml = TRUE))
  })
  expect_lt(max(errors), 1e-8)
})

test_that("a block of gaps agrees with the state engine in a long series", {
  set.seed(8)
  for (d in c(-0.4, 0.3, 1.2)) {
    for (ar in list(0.5, c(0.3, numeric(18), 0.4))) {
      y <- replace(sim_arfima(12000, d, ar, 0.4), c(sample(12000, 40), 7001:7010), NA)
      loglik <- function(engine) arfima_loglik(y, d, ar, 0.4, engine = engine)
      expect_near(loglik("fast"), loglik("state"), 1e-8)
    }
  }
})

test_that("a block of gaps gives way where a unit MA root would cost it digits", {
  set.seed(9)
  y <- replace(sim_arfima(3000, 0.38, ma = -1), sample(3000, 12), NA)
  loglik <- function(d) c(arfima_loglik(y, d, ma = -1, d_max = 1.5, trend = "linear"))
  expect_near(diff(vapply(0.38 + 1e-9 * 1:8, loglik, 0), differences = 2), numeric(6), 1e-8)
})

test_that("there is no limit on missing values", {
  set.seed(4)
  y <- c(arima.sim(list(ar = 0.6), 30000))
  y[sample(2:29999, 20000)] <- NA
  peer <- arima(y, c(1, 0, 0), include.mean = FALSE, fixed = 0.6, transform.pars = FALSE)
  expect_near(arfima_loglik(y, 0, 0.6, trend = "none"), peer$loglik, 1e-7)
})

test_that("digits that a long gap would lose are kept by another engine, or missed aloud", {
  set.seed(5)
  y <- replace(sim_arfima(400, 4.3), 51:350, NA)
  expect_error(arfima_loglik(y, 4.3, engine = "state"), class = "overdiff_error_inaccurate")
  expect_error(
    arfima_loglik(y, 4.3, noise = 1, weights = 1:400), class = "overdiff_error_inaccurate"
  )
  expect_near(arfima_loglik(y, 4.3), dense_loglik(y, 4.3, m = 4), 1e-5)
})

test_that("each family has its own autocovariances and spectrum", {
  models <- list(
    list(d = 0.4, memory = "fgn"), list(d = -0.3, memory = "fgn", ar = 0.6, ma = 0.3),
    list(d = 1.7, memory = "tempered", tempering = 0.1, ar = -0.4),
    list(d = -1.2, memory = "tempered", tempering = 0.5, ma = 0.5),
    list(d = 0.1, seasonal_memory = 0.3, period = 12),
    list(d = 0.6, seasonal_memory = -0.4, period = 3, ar = 0.7)
  )
  for (model in models) {
    acvf <- do.call(arfima_acvf, c(30, model, noise = 2))
    expect_equal(acvf, signal_acvf(model, 31) + c(2, numeric(30)), tolerance = 1e-9)
    density <- function(f) do.call(arfima_spectrum, c(list(f), model, noise = 2))
    ends <- seq(0, 0.5, length.out = 13) # the poles are among these
    integral <- sum(mapply(function(from, to) {
      integrate(function(f) 2 * density(f) * cos(4 * pi * f), from, to, rel.tol = 1e-7)$value
    }, ends[-13], ends[-1]))
    expect_equal(integral, acvf[3], tolerance = 1e-5)
  }
})

test_that("simulation has exactly the covariance of each family", {
  models <- list(
    list(d = 1.2), list(d = 0.3, memory = "fgn", ma = 0.5),
    list(d = 1.3, memory = "tempered", tempering = 0.2, ar = 0.5),
    list(d = 0.7, seasonal_memory = 0.2, period = 4)
  )
  for (model in models) {
    unit_draws <- function(count) c(diag(sqrt(count)))
    root <- do.call(sim_arfima, c(20, model, noise = 3, nsim = 40, rand_gen = unit_draws))
    expected <- do.call(arfima_cov, c(20, model, noise = 3, d_max = 1.5))
    expect_near(tcrossprod(diff(root)), expected, 1e-9)
  }
})

test_that("long seasonal lags have the dense likelihood, by whichever engine", {
  set.seed(6)
  y <- sim_arfima(300, 0.3)
  long <- c(0.3, numeric(38), 0.02, -0.006)
  for (d in c(-0.4, 0, 0.3)) {
    for (part in list(list(ar = long, ma = 0.4), list(ar = 0.4, ma = long))) {
      dense <- dense_loglik(y, d, part$ar, part$ma, terms = rep(1, 300))
      for (engine in c("fast", "state")) {
        expect_near(arfima_loglik(y, d, part$ar, part$ma, engine = engine), dense, 1e-8)
      }
    }
  }
  y <- sim_arfima(3000, 0.3)
  weekly <- c(0.5, numeric(166), 0.9, -0.45)
  loglik <- function(engine) arfima_loglik(y, 0.3, weekly, engine = engine)
  expect_near(loglik("fast"), loglik("levinson"), 1e-8)
})

test_that("waves that are whitened by recursion have the likelihood of the same regressors", {
  set.seed(8)
  errors <- replicate(as.integer(Sys.getenv("OVERDIFF_CASES", 20)), {
    n <- sample(80:200, 1)
    y <- replace(two_cycles(n, sample(100, 1)), c(1, sample(3:n, sample(0:3, 1))), NA)
    x <- cbind(load = rnorm(n))
    waves <- cbind(waves_by_hand(seq_len(n), 7, 1:3), waves_by_hand(seq_len(n), 30.5, 1:4))
    model <- list(
      y, 1, 1, seasonal = list(order = c(0, sample(0:1, 1), 1), period = 4), d_max = 2.5,
      fixed = c(d = runif(1, -0.9, 2.4), ar1 = runif(1, -0.9, 0.9), ma1 = 0.4, sma1 = -0.8),
      method = sample(c("exact", "reml", "predictive"), 1),
      trend = sample(c("constant", "linear"), 1)
    )
    loglik <- function(...) quietly(do.call(fit_arfima, c(model, list(...))))$loglik
    loglik(xreg = x, cycles = list(period = c(7, 30.5), harmonics = 3:4)) -
      loglik(xreg = cbind(x, waves), control = arfima_control(engine = "state"))
  })
  expect_lt(max(abs(errors)), 1e-8)
})

test_that("a series that is mostly gaps has the dense likelihood", {
  set.seed(9)
  errors <- replicate(as.integer(Sys.getenv("OVERDIFF_CASES", 20)), {
    case <- random_measured(150)
    case$y <- replace(do.call(sim_arfima, c(150, case$model)), sample(2:149, 110), NA)
    case$weights <- NULL
    m <- sums_of(case$model) + sample(0:1, 1)
    terms <- if (m == 0) matrix(1, 150)
    measured_loglik(case$y, case$model, 1, terms, m = m) - loglik_of(case, d_max = m + 0.5)
  })
  expect_lt(max(abs(errors)), 1e-8)
})

test_that("AR and MA roots that cancel beside 1 leave the likelihood as it was, or are refused", {
  set.seed(10)
  short <- treering[1:30]
  sparse <- replace(rep(NA, 500), sample(500, 100), treering[1:100])
  for (ar in list(0.9999, c(1.98, -0.9801), c(1.998, -0.998001))) {
    for (y in list(short, sparse)) {
      true <- arfima_loglik(y, 0.49)
      expect_near(arfima_loglik(y, 0.49, ar, -ar), true, 1e-4)
      by_state <- tryCatch(
        arfima_loglik(y, 0.49, ar, -ar, engine = "state"),
        overdiff_error_inaccurate = function(e) true
      )
      expect_near(by_state, true, 1e-4)
    }
  }
})
