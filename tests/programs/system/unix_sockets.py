import os
import select
import selectors
import socket

with socket.socket(socket.AF_UNIX) as listener, socket.socket(socket.AF_UNIX) as near:
    listener.bind("door")
    listener.listen()
    near.connect("door")
    far, peer = listener.accept()
    reader, writer = os.pipe()
    socket.send_fds(near, [b"a", b"b"], [writer])
    data, [copy], *_ = socket.recv_fds(far, 10, 1)
    print(repr(peer), near.getpeername(), data, os.write(copy, b"through"), os.read(reader, 20))
    with selectors.PollSelector() as selector:
        selector.register(far, selectors.EVENT_READ)
        print(selector.select(0.001), near.send(b"ab"), selector.select(5)[0][1], far.recv(9))
    far.close()

try:
    select.poll().unregister(3)
except KeyError as error:
    print(repr(error))
