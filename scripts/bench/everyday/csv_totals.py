"""Totals a CSV file of sales by region and month."""

import csv
import sys
from collections import defaultdict


class Total:
    def __init__(self) -> None:
        self.orders = 0
        self.units = 0
        self.revenue = 0.0

    def add(self, units: int, price: float) -> None:
        self.orders += 1
        self.units += units
        self.revenue += units * price


def main() -> None:
    totals: defaultdict[tuple[str, str], Total] = defaultdict(Total)
    with open(sys.argv[1], newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            if row["status"] != "cancelled":
                totals[row["region"], row["date"][:7]].add(int(row["units"]), float(row["price"]))
    for (region, month), total in sorted(totals.items()):
        print(f"{region:8} {month} {total.orders:7} {total.units:8} {total.revenue:14.2f}")


if __name__ == "__main__":
    main()
