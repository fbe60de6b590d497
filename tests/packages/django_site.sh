# A new Django site migrates, and serves its admin's login page.
mkdir site && cd site
uv venv --quiet && uv pip install --quiet 'django==5.2.*'
.venv/bin/django-admin startproject mysite .
"$OPHID" build $FLAGS manage.py -o ../manage
cd .. && rm -r site

env -i ./manage migrate | grep -E 'auth.0001|sessions.0001'
ls *.sqlite3
env -i DJANGO_SUPERUSER_PASSWORD=harbour ./manage createsuperuser --noinput --username ada --email ada@example.org

port=$(python3 -c 'import socket; s = socket.create_server(("127.0.0.1", 0)); print(s.getsockname()[1])')
env -i ./manage runserver 127.0.0.1:$port > server.log 2>&1 &
trap 'cat server.log >&2' EXIT
fetch() {
    curl --silent --fail --noproxy '*' --location --cookie jar --cookie-jar jar "http://127.0.0.1:$port$1" "${@:2}"
}
fetch /admin/login/ --retry 120 --retry-delay 1 --retry-connrefused | grep -o '<title>.*</title>'
fetch /static/admin/css/login.css | grep -c '^.login #header {'
token=$(awk '/csrftoken/ { print $NF }' jar)
fetch '/admin/login/?next=/admin/' --data "username=ada&password=harbour&csrfmiddlewaretoken=$token" | grep -o '<title>.*</title>'
