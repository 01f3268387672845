"""What the HTTP API and the console share: who is calling, headers, limits, uploads and downloads."""
