"""write_rows.py FILE tree|table PAGE_POINTS: writes the script on standard input with Apache's
C++ library. write-rows.ts describes the script."""

import sys
from collections import namedtuple
from datetime import date

import tsfile
from tsfile import ColumnCategory, Compressor, TSDataType, TSEncoding

Column = namedtuple("Column", "name category type encoding compressor")


def parse_bytes(cell):
    return bytes.fromhex(cell[2:])


def parse_text(cell):
    return parse_bytes(cell).decode()


PARSERS = {
    TSDataType.BOOLEAN: lambda cell: cell == "true",
    TSDataType.INT32: int,
    TSDataType.INT64: int,
    TSDataType.TIMESTAMP: int,
    TSDataType.FLOAT: float,
    TSDataType.DOUBLE: float,
    TSDataType.DATE: date.fromisoformat,
    TSDataType.TEXT: parse_text,
    TSDataType.STRING: parse_text,
    TSDataType.BLOB: parse_bytes,
}


def parse_column(name, category, kind, encoding, compressor):
    return Column(
        name,
        ColumnCategory[category],
        TSDataType[kind],
        TSEncoding[encoding],
        Compressor[compressor],
    )


def register(writer, model, target, columns):
    if model == "table":
        # The binding has no codec per table column: the library's defaults apply.
        schemas = [tsfile.ColumnSchema(c.name, c.type, c.category) for c in columns]
        writer.register_table(tsfile.TableSchema(target, schemas))
    elif model == "tree":
        for c in columns:
            schema = tsfile.TimeseriesSchema(c.name, c.type, c.encoding, c.compressor)
            writer.register_timeseries(target, schema)
    else:
        raise ValueError(f"the binding cannot write the {model} model")


def read_tablet(target, rows, columns):
    tablet = tsfile.Tablet([c.name for c in columns], [c.type for c in columns], rows)
    tablet.set_table_name(target)
    for row in range(rows):
        time, *cells = sys.stdin.readline().split()
        tablet.add_timestamp(row, int(time))
        for index, cell in enumerate(cells):
            if cell != "null":
                # The tablet's own setters refuse NaN and the infinities.
                tablet.get_value_list()[index][row] = PARSERS[columns[index].type](cell)
    return tablet


def main(path, model, page_points):
    writer = tsfile.TsFileWriter(path)
    # Only now, because the first writer resets the settings.
    tsfile.set_tsfile_config({"page_writer_max_point_num_": int(page_points)})
    write = writer.write_table if model == "table" else writer.write_tablet
    columns = []
    registered = set()
    while line := sys.stdin.readline():
        verb, *words = line.split()
        if verb == "column":
            columns.append(parse_column(*words))
        elif verb == "tablet":
            target, rows = words
            if target not in registered:
                register(writer, model, target, columns)
                registered.add(target)
            write(read_tablet(target, int(rows), columns))
        elif verb == "flush":
            writer.flush()
        else:
            raise ValueError(line)
    writer.close()


main(*sys.argv[1:])
