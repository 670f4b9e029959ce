# The one way into the library: data is lent, arguments are renamed, and conditions are signalled.

# The library's name for each argument that has another here.
settings <- c(
  lambdas = "grid", max_iter = "max_iterations", rank. = "components", scale. = "scale"
)

early_stops <- c(
  "max-iterations" = "the solver reached max_iter before it converged; raise max_iter or tolerance",
  stalled = "rounding stopped the solver before it converged; raise tolerance"
)

call_library <- function(operation, x, arguments) {
  labels <- names(arguments)
  names(arguments) <- ifelse(labels %in% names(settings), settings[labels], labels)
  arguments <- lapply(arguments, function(value) if (is.numeric(value)) value + 0 else value)
  result <- .Call("wrap__run", operation, x, arguments, labels, PACKAGE = "orthospca")
  if (!is.null(result[["failure"]])) {
    fail(result)
  }
  for (text in result[["warnings"]]) {
    warning(warningCondition(text, class = "orthospca_warning"))
  }
  statuses <- c(result[["status"]], vapply(result[["points"]], `[[`, "", "status"))
  for (text in early_stops[names(early_stops) %in% statuses]) {
    warning(warningCondition(text, class = c("orthospca_convergence", "orthospca_warning")))
  }
  result
}

fail <- function(result) {
  if (result$is_interrupt) {
    # As R does: handlers first, then back to the top level.
    signalCondition(structure(list(), class = c("interrupt", "condition")))
    invokeRestart("abort")
  }
  place <- if (!is.null(result$cell)) sprintf("; in R that is [%s]", toString(result$cell))
  stop(result$failure, place, call. = FALSE)
}

# A matrix of doubles or a dgCMatrix, which is `x` itself if it is one already.
as_data <- function(x, label = "x") {
  if (inherits(x, "sparseMatrix")) {
    return(Reduce(methods::as, c("dMatrix", "generalMatrix", "CsparseMatrix"), x))
  }
  if (is.data.frame(x)) {
    is_number <- vapply(x, function(column) is.numeric(column) || is.logical(column), NA)
    if (!all(is_number)) {
      stop(label, " has non-numeric columns: ", listed(names(x)[!is_number]), call. = FALSE)
    }
  }
  if (length(dim(x)) != 2) {
    stop(label, " must be a matrix or a data frame", call. = FALSE)
  }
  x <- as.matrix(x)
  if (!is.numeric(x) && !is.logical(x)) {
    stop(label, " must be numeric, but is of type ", typeof(x), call. = FALSE)
  }
  if (!is.double(x)) {
    storage.mode(x) <- "double"
  }
  x
}

listed <- function(names) toString(names, width = 200)

component_names <- function(count) paste0("PC", seq_len(count))

# Names a matrix that has a column for each component.
by_component <- function(matrix, rows) {
  dimnames(matrix) <- list(rows, component_names(ncol(matrix)))
  matrix
}
