"""How well the predictor would have done on tests that were sheared to failure."""
