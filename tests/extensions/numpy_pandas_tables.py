import gc
import io
import pickle
import weakref

import numpy as np
import pandas as pd


class Tagged(np.ndarray):
    def __array_finalize__(self, source):
        self.tag = getattr(source, "tag", None)


grid = np.arange(6.0).reshape(2, 3).view(Tagged)
grid.tag = "metres"
print(repr(grid.T @ grid), grid[1:].tag, memoryview(grid.T).strides, np.linalg.eigvalsh(np.eye(2)))
data = b"12345678"
print(np.frombuffer(data, np.uint8).base is data, pickle.loads(pickle.dumps(grid[0], 5)).tolist())
watcher = weakref.ref(grid)
del grid
gc.collect()
print(watcher())

sales = pd.read_csv(io.StringIO("day,shop,amount\n2020-01-01,a,1.5\n2020-02-01,b,\n2020-02-03,a,4\n"), parse_dates=["day"])
print(sales.groupby([sales.day.dt.month, "shop"]).amount.agg(["sum", "count"]))
print(sales.merge(sales, on="shop").to_json(date_format="iso", orient="values"))
