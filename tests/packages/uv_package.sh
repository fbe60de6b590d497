# A new package builds with no flags, whichever backend makes its editable install.
for backend in uv hatch setuptools flit poetry pdm; do
    uv init --quiet --package --vcs none --build-backend $backend tide-table
    cd tide-table
    echo Hull > src/tide_table/ports.txt
    cat > src/tide_table/__init__.py <<'END'
from importlib import metadata, resources

import click


@click.command()
def main():
    click.echo(f"{metadata.version('tide-table')} {resources.files().joinpath('ports.txt').read_text().strip()}")
END
    uv add --quiet click
    uv sync --quiet && "$OPHID" build $FLAGS
    "$OPHID" check | grep -A1 'Rust' | grep -o 'tide_table'
    mv tide-table ../$backend
    cd .. && rm -r tide-table
    env -i ./$backend
done

# An extra package, and a module as the program.
uv init --quiet --package --vcs none shop
cd shop
printf 'import click\nclick.command()(lambda: None)()\n' > src/shop/__main__.py
uv run --quiet --with click "$OPHID" build $FLAGS -m shop -o ../till
cd .. && rm -r shop
env -i ./till --help | grep Usage
