"""What any server needs: jobs, stored files, backups, mail, and serving requests."""
