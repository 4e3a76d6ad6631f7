"""Results → words, and self-contained HTML pages."""
