import errno
import select
import selectors
import socket
import threading


def show(*calls):
    for call in calls:
        try:
            print(call())
        except (OSError, ValueError, TypeError, OverflowError, KeyError) as error:
            print(type(error).__name__, error)


with socket.create_server(("127.0.0.1", 0)) as listener, socket.create_connection(listener.getsockname(), 5) as near:
    far, peer = listener.accept()
    print(peer == near.getsockname(), near.gettimeout(), far.gettimeout(), far.family, far.get_inheritable())
    for kind in selectors.SelectSelector, selectors.DefaultSelector:
        with kind() as selector:
            selector.register(far, selectors.EVENT_READ)
            print(selector.select(0.001), near.send(b"ab"), selector.select(5)[0][1], far.recv(1, socket.MSG_PEEK), far.recv(9))
    sender = threading.Thread(target=near.sendall, args=(bytearray(3_000_000),))
    sender.start()
    with far.makefile("rb") as file:
        print(len(file.read(3_000_000)))
    sender.join()
    far.settimeout(0.01)
    show(lambda: far.recv(1), lambda: far.setblocking(False), lambda: far.recv(1), lambda: far.settimeout(-1))
    show(lambda: far.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1), lambda: far.getsockopt(6, socket.TCP_NODELAY))
    show(lambda: far.bind(("", 1 << 16)), lambda: far.bind("text"), far.close, lambda: far.recv(1), lambda: near.recv(1))
    closed = listener.getsockname()
with socket.socket() as lonely:
    print(errno.errorcode[lonely.connect_ex(closed)])

with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as end:
    end.bind(("127.0.0.1", 0))
    room = bytearray(4)
    print(end.sendto(b"datagram", end.getsockname()))
    show(lambda: (end.recvfrom_into(room) == (4, end.getsockname()), room))

show(
    lambda: socket.getaddrinfo("127.0.0.1", 80, type=socket.SOCK_STREAM),
    lambda: socket.getaddrinfo("no address", 80, flags=socket.AI_NUMERICHOST),
    lambda: socket.getnameinfo(("127.0.0.1", 80), socket.NI_NUMERICHOST | socket.NI_NUMERICSERV),
    lambda: [socket.inet_ntoa(socket.inet_aton(text)) for text in ("1.2.3.4", "127.1", "0x7f.010.258", "1")],
    lambda: socket.inet_aton("1.2.3.256"),
    lambda: socket.inet_ntop(socket.AF_INET6, socket.inet_pton(socket.AF_INET6, "0:0:0:0:0:ffff:102:304")),
    lambda: (socket.ntohs(socket.htons(258)), socket.htonl(1).bit_count()),
    lambda: select.select([-1], [], []),
    lambda: select.select([], [], [], -1),
)
