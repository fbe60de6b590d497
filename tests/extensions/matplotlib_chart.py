import io
import os
import tempfile

with tempfile.TemporaryDirectory() as os.environ["MPLCONFIGDIR"]:
    import matplotlib.pyplot as plt
    import numpy as np

    figure, (left, right) = plt.subplots(1, 2, figsize=(4, 2), layout="constrained")
    x = np.linspace(0, 6, 50)
    left.plot(x, np.sin(x), label="sine")
    left.legend()
    right.contourf(np.outer(np.sin(x), np.cos(x)))
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=50)
    picture.seek(0)
    pixels = plt.imread(picture)
    print(pixels.shape, round(float(pixels.mean()), 2))
