"""The console: pages rendered on the server, in Vietnamese and English."""
