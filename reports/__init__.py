"""What the office sees of its ships' years: pages, documents and their API."""
