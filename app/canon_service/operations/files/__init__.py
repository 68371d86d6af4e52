"""Operations on every record of a file."""
