import threading

import zmq

with zmq.Context() as context, context.socket(zmq.REP) as server, context.socket(zmq.REQ) as client:
    server.bind("inproc://echo")
    client.connect("inproc://echo")
    thread = threading.Thread(target=lambda: server.send_pyobj([bytes(server.recv(copy=False).buffer)[:3], 1]))
    thread.start()
    client.send(b"abc" * 50_000, copy=False)
    print(client.recv_pyobj())
    thread.join()
