"""From bytes to the text of each record, whatever the records hold."""
