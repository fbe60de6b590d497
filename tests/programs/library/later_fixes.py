"""The fixes in compiler/library/patches/bugs that no other program covers, and what the version says."""

import abc
import http.client
import http.cookiejar
import logging
import platform
import queue
import socket
import subprocess
import sys
import threading
import unittest
from xml.dom import minidom
from xml.etree import ElementTree

release = "{}.{}.{}".format(*sys.version_info)
print(sys.version.split()[0] == platform.python_version() == release, sys.version_info >= (3, 14, 7))
print(sys.hexversion.to_bytes(4) == bytes([*sys.version_info[:3], 0xF0]))

try:
    threading.Event().wait(float("nan"))
except ValueError:
    print("NaN is no timeout")
try:
    queue._PySimpleQueue().get(False, -1)
except queue.Empty:
    print("empty")


class Leaving(logging.Handler):
    def emit(self, record):
        print("handled by", self.name)
        logging.root.removeHandler(self)


for name in "first", "second":
    logging.root.addHandler(handler := Leaving())
    handler.name = name
logging.warning("once")

with open("cookies.txt", "w") as file:
    file.write("# Netscape HTTP Cookie File\na.test\tFALSE\t/\tFALSE\t0\tsession\t1\n")
jar = http.cookiejar.MozillaCookieJar("cookies.txt")
jar.load(ignore_discard=True)
print([(cookie.name, cookie.expires) for cookie in jar])


class Unfinished(unittest.TestCase, abc.ABC):
    @abc.abstractmethod
    def test_something(self): ...


print(unittest.defaultTestLoader.loadTestsFromTestCase(Unfinished).countTestCases())

document = "<!DOCTYPE a [<!ELEMENT a (b*)>]><a>\xa0<b/></a>"
ElementTree.indent(tree := ElementTree.fromstring(document))
print(ascii(tree.text), minidom.parseString(document).documentElement.firstChild.isWhitespaceInElementContent)

print(subprocess.CalledProcessError(None, "tool"))

proxied = http.client.HTTPConnection("proxy.test")
proxied.set_tunnel("a.test", headers={"Attempt": 2})
proxied.sock, proxy = socket.socketpair()
proxy.sendall(b"HTTP/1.1 200 OK\r\n\r\n")
proxied._tunnel()
print(proxy.recv(100))
