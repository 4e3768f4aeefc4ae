### The traverses that measure a residual strength.

residual_traverse = Traverse { $number } at { $normal_kpa }: { NUMBER($strength_kpa) }
residual_fast_reversal = Fast reversal { $number } at { $normal_kpa }: { NUMBER($strength_kpa) }
residual_not_steady = at { $normal_kpa }, no steady strength after { $count } traverses
residual_too_fast = its traverse at { $rate_mm_per_min } was too fast to drain; the fastest is { NUMBER($drained_mm_per_min, figures: 3) }
