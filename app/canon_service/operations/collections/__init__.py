"""Operations on a collection: one structure at a time, or all that it holds."""
