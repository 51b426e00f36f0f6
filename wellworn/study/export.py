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
from wellworn.study.edition import Edition
from wellworn.study.records import Records, Rows
from wellworn.study.report import report_html
from wellworn.study.texts import name_of
from wellworn.study.versions import changes_in

PLATFORM_IDS = "platform_ids.csv"


def exported_files(records: Records) -> dict[str, str]:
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
    named = dict.fromkeys(["participant", *(name for row in records.platform_ids for name in row)])
    named.pop("simulated", None)  # it goes last, so that the other columns keep their places
    files[PLATFORM_IDS] = _csv(records.platform_ids, [*named, "simulated"])
    editions = {number: _version(records.editions, number) for number in sorted(records.editions)}
    files["versions.json"] = json.dumps(editions, indent=1, ensure_ascii=False)
    files["report.html"] = report_html(records)
    if records.paintings:
        files["paintings.geojson"] = json.dumps(_paintings(records.paintings))
    return files


def _version(editions: dict[int, Edition], number: int) -> dict[str, Any]:
    """Returns what versions.json says of one version.

    Fixed zones and ends are left out, so that an export without geometry holds no coordinate.
    """
    without_ends = {"steps": {"__all__": {"trials": {"__all__": {"source", "target"}}}}}
    edition = editions[number]
    return {
        "digest": edition.digest,
        "changed": changes_in(editions, number),
        **edition.model_dump(mode="json", include={"maps", "dates", "timing", "rules", "drawing"}),
        "messages": edition.messages,
        "images": {name: name_of(image) for name, image in edition.images.items()},
        "protocol": edition.protocol.model_dump(exclude=without_ends),
    }


def _csv(rows: Rows, columns: Iterable[str]) -> str:
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([as_cell(row.get(column)) for column in columns] for row in rows)
    return text.getvalue()


def _paintings(rows: Rows) -> dict[str, Any]:
    operations = TypeAdapter(list[Operation])
    features = [
        feature | {"properties": {key: row[key] for key in ("participant", "version", "screen")}}
        for row in rows
        for feature in painting_as_geojson(operations.validate_python(row["painting"]))["features"]
    ]
    return {"type": "FeatureCollection", "features": features}
