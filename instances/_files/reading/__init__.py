"""From files as people keep them to tables in plain form: sheets, then layouts, then cells."""
