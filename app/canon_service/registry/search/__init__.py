"""The indexes behind `find` and similarity, and the questions that they answer."""
