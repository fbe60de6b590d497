"""Validates nested orders from dicts and from JSON, and writes them out again."""

import datetime
import sys

from pydantic import BaseModel, Field, field_validator


class Line(BaseModel):
    product: str
    count: int = Field(gt=0)
    price: float


class Order(BaseModel):
    number: int
    customer: str
    placed: datetime.date
    lines: list[Line]

    @field_validator("customer")
    @classmethod
    def tidy(cls, name: str) -> str:
        return name.strip().title()


def main(orders: int) -> None:
    total, size = 0.0, 0
    for number in range(orders):
        lines = [{"product": f"p{item}", "count": str(item + 1), "price": item * 1.5} for item in range(4)]
        order = Order.model_validate({"number": number, "customer": " ann lee", "placed": "2020-03-04", "lines": lines})
        text = order.model_dump_json()
        total += sum(line.count * line.price for line in Order.model_validate_json(text).lines)
        size += len(text)
    print(total, size)


main(int(sys.argv[1]))
