"""What the head-end of a running network tells of its meters: why each unread one is silent."""
