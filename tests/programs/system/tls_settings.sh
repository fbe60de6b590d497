EC="-newkey ec -pkeyopt ec_paramgen_curve:P-256"
make() { name=$1; shift; openssl req -x509 -nodes -days 9 -subj /CN=$name -keyout $name.key -out $name.pem "$@"; }
issue() { make "$@" -CA root.pem -CAkey root.key -addext basicConstraints=CA:FALSE -addext subjectAltName=DNS:bank.test; }
make root $EC; make stranger $EC
issue curve $EC; issue rsa -newkey rsa:2048; issue edwards -newkey ed25519; issue wide -newkey ec -pkeyopt ec_paramgen_curve:P-384
openssl pkcs8 -topk8 -in curve.key -iter 9 -v2 aes256 -passout pass:secret -out aes.key
openssl pkcs8 -topk8 -in curve.key -iter 9 -v2 des3 -passout pass:secret -out des.key
openssl genpkey -genparam -algorithm DH -pkeyopt group:ffdhe2048 -out group.pem
mkdir folder; cp root.pem folder; openssl rehash folder
