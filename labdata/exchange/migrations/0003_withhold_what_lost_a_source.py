"""Links pinned views to their campaigns, and withholds what has outlived a campaign that it read."""

from typing import Any
from urllib.parse import parse_qs

from django.db import migrations


def withhold(apps: Any, schema_editor: Any) -> None:
    campaigns = apps.get_model("records", "Campaign").objects
    for pin in apps.get_model("studies", "Pin").objects.exclude(query=""):
        slugs = set(parse_qs(pin.query.removeprefix("?")).get("campaigns", ()))
        pin.sources.set(campaigns.filter(slug__in=slugs))
        if pin.sources.count() < len(slugs):
            type(pin).objects.filter(pk=pin.pk).update(source_gone=True)

    analyses = apps.get_model("studies", "Analysis").objects
    gone = {
        analysis.pk
        for analysis in analyses.only("parameters").prefetch_related("sources")
        if len(analysis.sources.all()) < len(set(analysis.parameters.get("campaigns") or ()))
    }
    analyses.filter(pk__in=gone).update(source_gone=True)

    exports = apps.get_model("exchange", "Export").objects
    reports = exports.filter(kind="analysis_report")
    exports.filter(pk__in=[r.pk for r in reports if r.parameters.get("analysis") in gone]).update(
        source_gone=True
    )


class Migration(migrations.Migration):
    dependencies = [("exchange", "0002_source_gone"), ("studies", "0002_source_gone")]
    operations = [migrations.RunPython(withhold, migrations.RunPython.noop)]
