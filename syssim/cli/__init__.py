"""Arguments in, one library call, progress and tables out."""
