"""One runner for all engines: plan work units, solve each, verify each model, reduce to orbits, report."""
