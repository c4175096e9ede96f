"""The oracle, and the work that sets it beside the prover: validation, hunting, synthesis, audit."""
