: > index.txt; echo 01 > serial
cat > ca.cnf <<END
[ca]
default_ca = it
[it]
database = index.txt
serial = serial
new_certs_dir = .
default_md = sha256
policy = any
unique_subject = no
[any]
commonName = supplied
END
# make NAME COMMON_NAME ISSUER END_DATE EXTENSION...
make() {
    name=$1 common=$2 issuer=$3 end=$4; shift 4
    openssl req -new -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout $name.key -out $name.csr -subj "/CN=$common" 2>/dev/null
    printf '%s\n' subjectKeyIdentifier=hash authorityKeyIdentifier=keyid:always "$@" > $name.ext
    if [ $issuer = $name ]; then signer=-selfsign; else signer="-cert $issuer.pem"; fi
    openssl ca -batch -notext -config ca.cnf $signer -keyfile $issuer.key -in $name.csr -out $name.pem -extfile $name.ext \
        -startdate 20200101000000Z -enddate $end 2>/dev/null
}
LATER=20400101000000Z PAST=20210101000000Z
CA=basicConstraints=critical,CA:TRUE SIGNS=keyUsage=critical,keyCertSign LEAF=basicConstraints=critical,CA:FALSE
HOST=subjectAltName=DNS:bank.test
make root root root $LATER $CA $SIGNS
make good bank.test root $LATER $LEAF $HOST
make printer printer.test printer $LATER $LEAF keyUsage=critical,digitalSignature subjectAltName=DNS:printer.test
make by_printer bank.test printer $LATER $LEAF $HOST
make alice alice alice $LATER $LEAF keyUsage=critical,digitalSignature extendedKeyUsage=clientAuth
make by_alice admin alice $LATER $LEAF extendedKeyUsage=clientAuth
make old_root old_root old_root $PAST $CA $SIGNS
make by_old_root bank.test old_root $LATER $LEAF $HOST
make short_root short_root short_root $LATER $CA,pathlen:0 $SIGNS
make short_middle short_middle short_root $LATER $CA $SIGNS
make by_short_middle bank.test short_middle $LATER $LEAF $HOST
make mail_root mail_root mail_root $LATER $CA $SIGNS extendedKeyUsage=emailProtection
make by_mail_root bank.test mail_root $LATER $LEAF $HOST
make crl_middle crl_middle root $LATER $CA keyUsage=critical,cRLSign
make by_crl_middle bank.test crl_middle $LATER $LEAF $HOST
make self_client bank.test self_client $LATER $LEAF $HOST extendedKeyUsage=clientAuth
make no_signing bank.test root $LATER $LEAF $HOST keyUsage=critical,cRLSign
make wild wild root $LATER $LEAF subjectAltName=DNS:*.bank.test
openssl req -new -newkey rsa:2048 -nodes -keyout rsa.key -out rsa.csr -subj /CN=bank.test 2>/dev/null
openssl ca -batch -notext -config ca.cnf -cert root.pem -keyfile root.key -in rsa.csr -out rsa.pem -extfile good.ext -days 3000 2>/dev/null
cat short_middle.pem >> by_short_middle.pem
cat crl_middle.pem >> by_crl_middle.pem
openssl x509 -in root.pem -addtrust serverAuth -trustout -out trusted_form.pem
