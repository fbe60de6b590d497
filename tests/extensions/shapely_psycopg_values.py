import datetime

import psycopg2.extensions
import shapely

disc = shapely.Point(0, 0).buffer(1)
print(round(disc.intersection(shapely.box(0, 0, 2, 2)).area, 3), shapely.STRtree([disc]).query(shapely.Point(0, 0)))
print(shapely.from_wkt("LINESTRING (0 0, 3 4)").length)
print([psycopg2.extensions.adapt(it).getquoted() for it in ("o'k", [1, 2], datetime.date(2020, 1, 2), None)])
print(psycopg2.extensions.parse_dsn("dbname=shop user=ann"))
