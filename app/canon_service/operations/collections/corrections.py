"""Correcting a submission and undoing a change: like a registration, each may need keying."""

from functools import partial

from canon_service.operations import untimed
from canon_service.operations.collections import jobs
from canon_service.operations.collections.context import Context, retrying
from canon_service.operations.keying import key_entry
from canon_service.operations.requests import CorrectionRequest, Request
from canon_service.registry.models import Corrected, Event
from canon_service.registry.writing.corrections import Correction


@retrying
async def correct(
    context: Context, collection: str, id: int, number: int, asked: CorrectionRequest
) -> Corrected:
    plan = await context.probe(context.registry.plan, collection)
    job = partial(untimed, jobs.corrected_texts, asked, context.limits)
    metadata = await context.compute(job, [asked.metadata or ""], None, True)
    keyed = None
    if asked.graph:
        keying = partial(jobs.corrected_structure, asked, plan, context.limits)
        inline = plan.needs_only_keys
        keyed = await context.compute(keying, [asked.graph], asked.timeout, inline)
    change = plan, id, number, Correction(asked.name, metadata, keyed)
    answer = await context.write(collection, context.registry.changes.correct, *change, context.by)
    answer.warnings[:0] = keyed.warnings if keyed else ()
    return answer


@retrying
async def undo(context: Context, collection: str, event: int, asked: Request) -> Event:
    changes, keyed = context.registry.changes, None
    plan = await context.probe(context.registry.plan, collection)
    if entry := await context.read(changes.to_key_again, collection, event):
        job = partial(key_entry, entry, plan, context.limits)
        keyed = await context.compute(job, [entry.source], asked.timeout, plan.needs_only_keys)
    return await context.write(collection, changes.undo, plan, event, keyed, context.by)
