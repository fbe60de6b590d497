"""Sockets, HTTP and URLs, against servers that this program starts on the loopback address."""
import BaseHTTPServer, errno, httplib, os, socket, SocketServer, threading, urllib, urllib2, urlparse

os.environ['no_proxy'] = '*'

def serve(server):
    runner = threading.Thread(target=server.serve_forever, args=(0.01,))
    runner.setDaemon(True)
    runner.start()
    return server

class Shout(SocketServer.StreamRequestHandler):
    def handle(self):
        for line in self.rfile:
            print >>self.wfile, line.strip().upper(), len(line)

shouter = serve(SocketServer.ThreadingTCPServer(('127.0.0.1', 0), Shout))
client = socket.socket(socket.AF_INET, socket.SOCK_STREAM)
client.connect(shouter.server_address)
client.settimeout(0.01)
try:
    client.recv(1)
except socket.timeout, error:
    print repr(error), isinstance(error, IOError)
client.settimeout(None)
client.sendall('caf\xe9\nb\n')
client.shutdown(socket.SHUT_WR)
replies = client.makefile()
client.close()
print replies.readlines(), repr(socket.inet_aton('127.0.0.255')), [socket.AF_INET]
shouter.shutdown()

class Pages(BaseHTTPServer.BaseHTTPRequestHandler):
    def do_GET(self, body=''):
        if self.path == '/none':
            return self.send_error(404)
        self.send_response(self.path == '/old' and 302 or 200)
        self.send_header('Location', '/new')
        self.send_header('Content-Type', 'text/plain; charset=latin-1')
        self.end_headers()
        self.wfile.write('%s %s\n%s\xff%s' % (self.command, self.path, self.headers.getheader('user-agent'), body))

    def do_POST(self):
        self.do_GET(self.rfile.read(int(self.headers['content-length'])))

    def log_message(self, *args):
        pass

server = serve(BaseHTTPServer.HTTPServer(('127.0.0.1', 0), Pages))
site = 'http://127.0.0.1:%d' % server.server_port
connection = httplib.HTTPConnection('127.0.0.1', server.server_port)
connection.request('POST', '/form', '\xe9', {'User-Agent': 'me'})
response = connection.getresponse()
print response.status, response.reason, response.getheader('LOCATION'), repr(response.read()), httplib.responses[404]
page = urllib2.urlopen(site + '/old')
print page.code, page.geturl()[len(site):], page.info().gettype(), page.info().getparam('charset'), list(page)
request = urllib2.Request(site + '/form', urllib.urlencode([('a', 'b \xe9'), ('n', [1, 2])], True))
print request.has_data(), request.get_selector(), repr(urllib2.build_opener().open(request).read())
try:
    urllib2.urlopen(site + '/none')
except IOError, error:
    print error.__class__, error, error.code, error.read().splitlines()[4:7]
print urllib.urlopen(site + '/none').getcode(), urllib.urlopen(site + '/old').readlines()
print repr(open(urllib.urlretrieve(site + '/a b')[0]).read())
server.shutdown()

# Bound but not listening, so that connections are refused.
closed = socket.socket()
closed.bind(('127.0.0.1', 0))
for reach in urllib2.urlopen, urllib.urlopen, lambda url: socket.create_connection(closed.getsockname()):
    try:
        reach('http://%s:%d/' % closed.getsockname())
    except IOError, error:
        print error.__class__.__name__, str(error).replace(str(errno.ECONNREFUSED), 'N')

parts = urlparse.urlparse(u'HTTP://ann:pw@Example.com:80/a;p?q=1#f')
print parts, parts.hostname, parts.port, parts.username, parts.geturl(), urlparse.urlsplit('host:80')
print [urlparse.urljoin('http://h/a/b?q', url) for url in 'c', '../../c', '.', '..', '?r', '#f', '//o/', 'mailto:x']
print urlparse.parse_qsl('a=1;b=%E9+x&c=', True), urllib.quote('~\xe9/ '), repr(urllib.unquote(u'%E9%z')), urllib.splitport('h:1')
