"""Filter, join, group and sort tables of records with a chain of query objects."""

import random
import sys
from abc import ABC, abstractmethod


class Condition(ABC):
    @abstractmethod
    def accepts(self, row): ...

    def __and__(self, other):
        return All(self, other)

    def __invert__(self):
        return Not(self)


class Between(Condition):
    def __init__(self, column, low, high):
        self.column, self.low, self.high = column, low, high

    def accepts(self, row):
        value = row[self.column]
        return value is not None and self.low <= value <= self.high


class OneOf(Condition):
    def __init__(self, column, *values):
        self.column, self.values = column, frozenset(values)

    def accepts(self, row):
        return row[self.column] in self.values


class All(Condition):
    def __init__(self, *parts):
        self.parts = parts

    def accepts(self, row):
        return all(part.accepts(row) for part in self.parts)


class Not(Condition):
    def __init__(self, inner):
        self.inner = inner

    def accepts(self, row):
        return not self.inner.accepts(row)


class Query:
    def __init__(self, rows):
        self.rows = rows

    def __iter__(self):
        return iter(self.rows)

    def where(self, condition):
        return Query(row for row in self if condition.accepts(row))

    def extend(self, **formulas):
        return Query({**row, **{name: formula(row) for name, formula in formulas.items()}} for row in self)

    def join(self, table, on):
        index = {}
        for row in table:
            index.setdefault(row[on], []).append(row)
        return Query(left | right for left in self for right in index.get(left[on], ()))

    def group(self, *columns, **aggregates):
        groups = {}
        for row in self:
            groups.setdefault(tuple(row[column] for column in columns), []).append(row)
        results = []
        for key, rows in groups.items():
            result = dict(zip(columns, key, strict=True))
            for name, (function, column) in aggregates.items():
                result[name] = function([row[column] for row in rows])
            results.append(result)
        return Query(results)

    def top(self, count, column):
        return sorted(self, key=lambda row: row[column], reverse=True)[:count]


def mean(values):
    return sum(values) / len(values)


def report(orders, customers, products):
    wanted = Between("day", 30, 330) & ~OneOf("status", "cancelled", "returned") & Between("quantity", 1, 8)
    sales = Query(orders).where(wanted).join(products, on="product").join(customers, on="customer")
    sales = list(sales.extend(amount=lambda row: row["quantity"] * row["price"], month=lambda row: row["day"] // 31))
    by_region = Query(sales).group("region", "month", total=(sum, "amount"), orders=(len, "id"))
    by_customer = Query(sales).group("name", typical=(mean, "amount"), largest=(max, "amount"))
    return by_region.top(2, "total") + by_customer.top(2, "typical")


def main():
    rng = random.Random(26)
    regions, statuses = ["north", "south", "east", "west"], ["paid"] * 6 + ["open", "cancelled", "returned"]
    customers = [{"customer": n, "name": f"customer {n}", "region": rng.choice(regions)} for n in range(300)]
    products = [{"product": f"P{n:03}", "price": rng.randrange(100, 9000)} for n in range(120)]
    orders = [
        {
            "id": n,
            "customer": rng.randrange(300),
            "product": rng.choice(products)["product"],
            "day": rng.randrange(365),
            "quantity": rng.choice([None, *range(1, 10)]),
            "status": rng.choice(statuses),
        }
        for n in range(4000)
    ]
    for _ in range(8 * (int(sys.argv[1]) if len(sys.argv) > 1 else 1)):
        rows = report(orders, customers, products)
    print(*rows, sep="\n")


if __name__ == "__main__":
    main()
