from typing import IO

from django.conf import settings
from django.utils import translation
from rest_framework import serializers

from analysis.notes import N_
from labdata.exchange.models import Export
from labdata.exchange.registry import ExportKind
from labdata.exchange.single_moment import at_one_revision
from labdata.exchange.word import MEDIA_TYPE
from labdata.jobs.runner import Progress
from labdata.presentation.chapter.outline import chapter_of, pinned, sources_of
from labdata.studies.fields import Strict


class ChapterParameters(Strict):
    language = serializers.ChoiceField(
        [code for code, _name in settings.LANGUAGES],
        default=None,
        allow_null=True,
        help_text="Null: the language of the request.",
    )


def _write(export: Export, file: IO[bytes], progress: Progress) -> None:
    from labdata.exchange.word.document import WordFile

    user = export.job.user
    with translation.override(export.parameters.get("language") or export.language):
        chapter = at_one_revision(user, export.campaign, lambda campaign: chapter_of(user, campaign))
        # A pin that is taken off while the file is written is in it all the same.
        export.sources.add(*chapter.sources)
        word = WordFile(chapter.title, on_block=lambda: progress(0.5))
        word.mark_pages(chapter.marks)
        word.add_heading(chapter.title, 0)
        word.add_blocks(chapter.opening)
        for section in chapter.sections:
            word.add_heading(section.title, section.level)
            word.add_blocks(section.blocks, section.level + 1)
        word.save(file)


KIND = ExportKind(
    key="chapter",
    title=N_("Chapter for a thesis"),
    summary=N_("Materials, specimens, methods, results and the pinned analyses as a Word file to write on."),
    suffix=".docx",
    content_type=MEDIA_TYPE,
    write=_write,
    parameters=ChapterParameters,
    subject=lambda campaign, asked: asked.get("language") or "",
    sources=lambda user, campaign, asked: sources_of(campaign, pinned(user, campaign)),
)
