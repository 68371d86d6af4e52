"""Collections of structures in SQLite or PostgreSQL. All SQL is in this package."""

from canon_service.registry.catalog import COLLECTION_NAME
from canon_service.registry.errors import (
    Conflict,
    LongAnswer,
    NewerDatabase,
    NotFound,
    SettingsChanged,
    StaleIndex,
    Unavailable,
)
from canon_service.registry.journal.events import Import
from canon_service.registry.registry import Registry
from canon_service.stored import Plan

__all__ = [
    "COLLECTION_NAME",
    "Conflict",
    "Import",
    "LongAnswer",
    "NewerDatabase",
    "NotFound",
    "Plan",
    "Registry",
    "SettingsChanged",
    "StaleIndex",
    "Unavailable",
]
