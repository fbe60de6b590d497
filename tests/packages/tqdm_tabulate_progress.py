import io

from tabulate import tabulate
from tqdm import tqdm

shown = io.StringIO()
total = sum(tqdm(range(1000), file=shown, bar_format="{n}/{total} {percentage:.0f}%"))
print(total, shown.getvalue().split("\r")[-1].strip())
rows = [["Hull", 7.25, None], ["Łódź", 12, "inland"], ["東京", -0.5, "bay"]]
for style in ("github", "fancy_grid", "html"):
    print(tabulate(rows, headers=["port", "height", "note"], tablefmt=style, floatfmt=".1f"))
