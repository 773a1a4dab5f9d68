"""Where the bytes come from: paths, uploads and downloads."""
