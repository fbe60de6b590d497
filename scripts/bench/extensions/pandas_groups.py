"""Totals a table of sales by shop and month."""

import sys

import numpy as np
import pandas as pd

ROWS = 500_000
random = np.random.default_rng(1)
shops = np.array([f"shop {number}" for number in range(200)])
columns = {"shop": random.choice(shops, ROWS), "month": random.integers(1, 13, ROWS), "amount": random.random(ROWS)}
sales = pd.DataFrame(columns)
for _ in range(int(sys.argv[1])):
    totals = sales.groupby(["shop", "month"])["amount"].agg(["sum", "mean", "count"])
print(totals.sort_values("sum").tail(3).round(3))
