"""Turns a study's data into the files of its export."""

import csv
import io
import json
from collections.abc import Iterable
from typing import Any

from pydantic import TypeAdapter

from routing.export.geojson import painting_as_geojson
from routing.export.tables import as_cell
from routing.preference.operations import Operation
from wellworn.study.codebook import columns_for
from wellworn.study.records import Records, Rows
from wellworn.study.report import report_html
from wellworn.study.texts import image_name
from wellworn.study.versions import changes_in

PLATFORM_IDS = "platform_ids.csv"
PAINTINGS = "paintings.geojson"


def exported_files(records: Records) -> dict[str, str]:
    """Returns the text of each file by its name. None holds an id from a participant's link."""
    columns = columns_for(
        [records.editions[number].protocol for number in sorted(records.editions)]
    )
    files = {f"{name}.csv": _csv(records.tables[name], own) for name, own in columns.items()}
    meanings = [
        {"table": table, "column": column, "meaning": meaning}
        for table, own in columns.items()
        for column, meaning in own.items()
    ]
    files["codebook.csv"] = _csv(meanings, meanings[0])
    editions = {number: _version(records, number) for number in sorted(records.editions)}
    files["versions.json"] = json.dumps(editions, indent=1, ensure_ascii=False)
    files["report.html"] = report_html(records)
    if records.paintings:
        files[PAINTINGS] = json.dumps(_paintings(records.paintings))
    return files


def platform_ids_csv(records: Records) -> str:
    """Returns the table that says which participant came with which ids."""
    given = (name for row in records.platform_ids for name in row)
    return _csv(records.platform_ids, dict.fromkeys(["participant", "simulated", *given]))


def _version(records: Records, number: int) -> dict[str, Any]:
    """Returns what versions.json says of one version.

    Fixed zones and ends are left out, so that an export without geometry holds no coordinate.
    """
    without_ends = {"steps": {"__all__": {"trials": {"__all__": {"source", "target"}}}}}
    edition = records.editions[number]
    return {
        "digest": records.digests[number],
        "changed": changes_in(records.editions, number),
        "timing": edition.protocol.timing,
        **edition.model_dump(mode="json", include={"maps", "dates", "rules", "drawing", "screens"}),
        "messages": edition.messages,
        "images": {name: image_name(image) for name, image in edition.images.items()},
        "protocol": edition.protocol.model_dump(exclude=without_ends),
    }


def _csv(rows: Rows, columns: Iterable[str]) -> str:
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([as_cell(row.get(column)) for column in columns] for row in rows)
    return "\ufeff" + text.getvalue()  # without this mark, Excel does not read it as UTF-8


def _paintings(rows: Rows) -> dict[str, Any]:
    operations = TypeAdapter(list[Operation])
    features = [
        feature | {"properties": {key: row[key] for key in ("participant", "version", "screen")}}
        for row in rows
        for feature in painting_as_geojson(operations.validate_python(row["painting"]))["features"]
    ]
    return {"type": "FeatureCollection", "features": features}
