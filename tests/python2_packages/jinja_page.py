# flags: --python 2
"""Jinja 2.1 compiles templates to Python 2 and runs them."""
from jinja2 import DictLoader, Environment, Markup, StrictUndefined, TemplateError
from jinja2.sandbox import SandboxedEnvironment

TEMPLATES = {
    'base': u'<title>{% block title %}Shop{% endblock %}</title>\n{% block body %}{% endblock %}',
    'macros': u'{% macro field(name, kind="text") %}<input name="{{ name }}" type="{{ kind }}">{% endmacro %}',
    'page': u'''{% extends "base" %}{% from "macros" import field %}
{% block title %}{{ super() }} \u2014 {{ title|title }}{% endblock %}
{% block body %}{% from "macros" import field %}{% for item in items if item.price > 1 %}
{{ loop.index }}/{{ loop.length }} {{ loop.cycle("odd", "even") }} {{ item.name }} {{ "%.2f"|format(item.price) }}
{%- else %}none{% endfor %}
{% for kind, group in items|groupby("kind") %}{{ kind }}: {{ group|length }} {% endfor %}
{{ field("q") }} {{ trusted }} {{ 7 / 2 }} {{ 7 // 2 }} {{ missing|default("n/a") }} {{ 123456|filesizeformat }}
{% filter upper %}{{ range(3)|join("-") }} caf\xe9{% endfilter %} {{ "see www.example.com now"|urlize|safe }}
{% for key, value in {"b": 1, "a": 2}|dictsort %}{{ key }}={{ value }};{% endfor %} {{ 9 is divisibleby 3 }}
{% endblock %}''',
}
ITEMS = [dict(name='Tea <hot>', price=2.5, kind='drink'), dict(name='Mint', price=0.5, kind='sweet'),
         dict(name=u'Cr\xeape', price=4, kind='sweet')]
environment = Environment(loader=DictLoader(TEMPLATES), autoescape=True, extensions=['jinja2.ext.i18n'])
environment.install_null_translations()
print environment.get_template('page').render(title='the menu', items=ITEMS, trusted=Markup('<hr>')).encode('utf-8')
print environment.from_string('{% trans n=2 %}{{ n }} cup{% pluralize %}{{ n }} cups{% endtrans %}').render()
print environment.compile('{% for x in y %}{{ x|e }}{% endfor %}', raw=True)
print repr(Markup('<b>%s</b>') % '<'), repr(Markup('a &amp; <i>b</i>').striptags())
for maker, source in [(Environment(), '{% for x %}'), (Environment(undefined=StrictUndefined), '{{ a.b }}'),
                      (Environment(), '{{ 1|nothing }}'), (SandboxedEnvironment(), '{{ range.func_code.co_name }}')]:
    try:
        maker.from_string(source).render()
    except TemplateError, error:
        print error.__class__.__name__, error.message
