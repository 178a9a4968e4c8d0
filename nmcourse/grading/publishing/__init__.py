"""Stage 4: the marks folder, the feedback pages and the files to upload."""
