"""The pages that show that the lab's record is sound: the audit log, the self-check, backups and upgrades."""
