import io

import psutil
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from lxml import etree
from PIL import Image
from pydantic import BaseModel, ValidationError


class Book(BaseModel):
    title: str
    pages: int


for element in etree.fromstring("<shelf><book title='É' pages='3'/><book pages='many'/></shelf>").xpath("//book"):
    try:
        print(Book(**element.attrib).model_dump_json())
    except ValidationError as error:
        print([(it["loc"], it["type"]) for it in error.errors()])

picture = io.BytesIO()
Image.new("RGB", (4, 2), "teal").rotate(90, expand=True).save(picture, "png")
cipher = AESGCM(bytes(16))
opened = Image.open(io.BytesIO(cipher.decrypt(bytes(12), cipher.encrypt(bytes(12), picture.getvalue(), None), None)))
print(opened.size, opened.getpixel((0, 0)), psutil.Process().memory_info().rss > 0)
